using System.Text;
using Hil.Models;
using ScottPlot;
using SkiaSharp;

namespace Hil.Rig.Reports.Plots;

/// <summary>
/// The look that all pictures share: our embedded font, and inks that stay apart in grey and to the colour-blind.
/// </summary>
internal static class Canvas
{
    /// <summary>A character's width over the font's size.</summary>
    public const double CharacterWidth = 0.602;

    private const string FontName = "DejaVu Sans Mono";

    static Canvas()
    {
        Fonts.FontResolvers.Insert(0, new EmbeddedFont());
        Fonts.Default = FontName;
    }

    public static Color Ink => Color.FromHex("#10243E");

    public static Color Faint => Color.FromHex("#B9C2CC");

    public static Color Guide => Color.FromHex("#2F7FC1");

    public static Color Wash => Color.FromHex("#EEF2F6");

    public static Color Alarm => Color.FromHex("#C43E00");

    public static Color AlarmWash => Color.FromHex("#FFCFA8");

    public static Plot Create()
    {
        Plot plot = new();
        plot.Font.Set(FontName);
        plot.HideGrid();
        return plot;
    }

    public static void CheckName(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is not (".PNG" or ".SVG"))
        {
            throw new InputException($"{path}: a picture's name must end in .png or .svg.");
        }
    }

    public static void Save(Plot plot, string path, int width, int height)
    {
        CheckName(path);
        const string Family = $"font-family=\"{FontName}";
        AtomicFile.Write(path, path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase)
            ? Encoding.UTF8.GetBytes(plot.GetSvgXml(width, height).Replace($"{Family}\"", $"{Family}, monospace\""))
            : plot.GetImageBytes(width, height, ImageFormat.Png));
    }

    public static ScottPlot.Plottables.Text Write(
        this Plot plot, string text, double x, double y, float size, Color ink, Alignment alignment)
    {
        ScottPlot.Plottables.Text label = plot.Add.Text(PlainText.Escape(text), x, y);
        (label.LabelFontName, label.LabelFontSize, label.LabelFontColor, label.LabelAlignment) = (FontName, size, ink, alignment);
        return label;
    }

    // It answers for every name and weight: without system fonts, text in any other font would vanish.
    private sealed class EmbeddedFont : IFontResolver
    {
        public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
            SKTypeface.FromStream(typeof(Canvas).Assembly.GetManifestResourceStream("fonts/DejaVuSansMono"));

        public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) =>
            CreateTypeface(fontName, FontWeight.Normal, FontSlant.Upright, FontSpacing.Normal);
    }
}

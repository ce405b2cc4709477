using Hil.Models;
using Hil.Models.Boards;
using SkiaSharp;

namespace Hil.Rig.Reports;

/// <summary>A machine's screen as a PNG, green on black.</summary>
internal static class ScreenPicture
{
    private const int Border = 12;

    public static void CheckName(string path)
    {
        if (!path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"--screen {path}: the name must end in .png.");
        }
    }

    public static byte[] Encode(Picture picture)
    {
        int scale = picture.Width < 700 ? 2 : 1;
        int width = (picture.Width * scale) + (2 * Border), height = (picture.Height * picture.DotHeight * scale) + (2 * Border);
        SKColor[] pixels = new SKColor[width * height];
        Array.Fill(pixels, SKColors.Black);
        for (int y = 0; y < height - (2 * Border); y++)
        {
            for (int x = 0; x < width - (2 * Border); x++)
            {
                byte level = picture.Dots[(y / (picture.DotHeight * scale) * picture.Width) + (x / scale)];
                pixels[((y + Border) * width) + x + Border] = new SKColor((byte)(level / 3), level, (byte)(level / 3));
            }
        }

        using SKBitmap bitmap = new(width, height) { Pixels = pixels };
        using SKData png = bitmap.Encode(SKEncodedImageFormat.Png, 100);
        return png.ToArray();
    }
}

using System.Text.RegularExpressions;

namespace Hil.Rig.Captures;

/// <summary>Sample rates as analysers' programs write them in their files.</summary>
internal static partial class StatedRate
{
    private const string Number = @"([0-9]{1,20}(?:[.,][0-9]{1,20})?(?:e[+-]?[0-9]{1,2})?)\s*([kMG]?)";

    /// <summary>From <c>9.52381 MHz</c>, <c>1e+08Hz</c>, <c>24 MS/s</c> or <c>1000000</c>.</summary>
    public static double? Parse(string text) => ValueOf(BarePattern().Match(text));

    /// <summary>From a comment such as <c>Samplerate: 20 MHz</c> or <c>Acquisition with 8/8 channels at 20 MHz</c>.</summary>
    public static double? Find(string comment) => ValueOf(CommentPattern().Match(comment));

    private static double? ValueOf(Match match)
    {
        if (!match.Success)
        {
            return null;
        }

        double number = double.Parse(match.Groups[1].Value.Replace(',', '.'));
        double scale = match.Groups[2].Value.ToUpperInvariant() switch { "K" => 1e3, "M" => 1e6, "G" => 1e9, _ => 1 };
        return CaptureLimits.Plausible(scale == 1 ? number : Math.Round(number * scale, 3));
    }

    [GeneratedRegex($@"^\s*{Number}(?:Hz|Sa?/s)?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex BarePattern();

    // A pattern that began with the words would have a search table built for them at every start, which is slow.
    [GeneratedRegex($@"^.*?(?:sampl(?:e|ing) ?rate ?[:=]|channels at)\s*{Number}(?:Hz|Sa?/s|sps|[\s,;""]*$)",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex CommentPattern();
}

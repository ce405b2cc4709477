using System.Text.RegularExpressions;
using Hil.Models;
using Hil.Rig.Captures;
using Hil.Rig.Captures.Streams;

namespace Hil.Rig.Pins;

/// <summary>One side of an entry, and where it was written.</summary>
internal sealed record PinTerm(string Text, string Place)
{
    public InputException Error(string message) => new($"{Place}: {message}");
}

internal sealed record PinEntry(PinTerm Signals, PinTerm Channels);

/// <summary>Splits the text of <c>--pins</c>, or of the file that it names, into entries.</summary>
internal static partial class PinMapText
{
    private const int Version = 1;
    private const int MostBytes = 1 << 16;

    public static List<PinEntry> Read(string pins)
    {
        bool isFile = File.Exists(pins);
        if (!isFile && !pins.Contains('=') && !string.IsNullOrWhiteSpace(pins))
        {
            throw new InputException($"--pins: '{pins}' is neither a file nor a map. A map looks like 'D0-D7=0-7,RW=8,SYNC=!9'.");
        }

        List<PinEntry> entries = [];
        string[] lines = (isFile ? ReadFile(pins) : pins).ReplaceLineEndings("\n").Split('\n');
        for (int index = 0; index < lines.Length; index++)
        {
            string line = lines[index];
            PinTerm Term(int start, int end)
            {
                string text = line[start..end];
                int column = start + text.Length - text.TrimStart().Length + 1;
                string source = isFile ? pins : "--pins", row = isFile || lines.Length > 1 ? $", line {index + 1}" : "";
                return new PinTerm(text.Trim(), $"{source}{row}, column {column}");
            }

            foreach (Match entry in EntryPattern().Matches(line).TakeWhile(match => !match.Groups["comment"].Success))
            {
                int end = entry.Index + entry.Length, equals = line.IndexOf('=', entry.Index, entry.Length);
                PinTerm whole = Term(entry.Index, end);
                if (VersionPattern().Match(whole.Text) is { Success: true } version)
                {
                    CheckVersion(version.Groups[1].Value, whole);
                }
                else
                {
                    entries.Add(equals >= 0
                        ? new PinEntry(Term(entry.Index, equals), Term(equals + 1, end))
                        : throw whole.Error(
                            $"'{CaptureOrigin.Shorten(whole.Text)}' has no '='. Write SIGNAL=CHANNEL, as in RW=8, "
                            + "or start a comment with '#'."));
                }
            }
        }

        return entries;
    }

    /// <summary>
    /// The names in a range such as <c>D0-D7</c>, <c>D7-0</c>, <c>D[0]-D[7]</c> or <c>0..7</c>; null for other text.
    /// </summary>
    public static List<string>? Expand(string text)
    {
        if (text.Length > 200 || RangePattern().Match(text) is not { Success: true } range)
        {
            return null;
        }

        int first = int.Parse(range.Groups["first"].ValueSpan), last = int.Parse(range.Groups["last"].ValueSpan);
        List<string> names = [];
        for (int i = 0; i <= Math.Abs(last - first); i++)
        {
            names.Add($"{range.Groups["prefix"]}{first + (last < first ? -i : i)}{range.Groups["suffix"]}");
        }

        return names;
    }

    private static void CheckVersion(string version, PinTerm place)
    {
        if (version != $"{Version}")
        {
            throw place.Error(
                $"this is a format {version} pin map, and this hil reads format {Version}. Update hil, or rewrite the map.");
        }
    }

    private static string ReadFile(string path)
    {
        using FileStream file = File.OpenRead(path);
        using Stream text = TextInput.AsUtf8(new PeekableStream(file));
        byte[] bytes = new byte[MostBytes];
        int length = text.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return length < MostBytes
            ? TextInput.Decode(bytes.AsSpan(0, length)).Replace("\x1A", "")
            : throw new InputException(
                $"{path}: over {MostBytes >> 10} KB, which no pin map is. Check the name given to --pins.");
    }

    // '#' starts a comment only after a space or a separator, because RD# is a name.
    [GeneratedRegex("""(?<comment>#)|(?=\S)(?>"[^"]*"|[^\s,;]|\s+(?=[^\s,;#]))+""")]
    private static partial Regex EntryPattern();

    [GeneratedRegex(@"^format\s*[:=]\s*(.{0,20})$", RegexOptions.IgnoreCase)]
    private static partial Regex VersionPattern();

    [GeneratedRegex(
        @"^(?<prefix>.*?)(?<first>[0-9]{1,4})(?<suffix>[^0-9]*?)"
        + @"\s*(?:[-–—−]|\.\.)\s*(?:\k<prefix>)?(?<last>[0-9]{1,4})(?:\k<suffix>)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex RangePattern();
}

using System.Text.RegularExpressions;

namespace Hil.Rig.Captures.Archives;

/// <summary>The <c>key = value</c> text in which sigrok and DSView describe a capture.</summary>
internal sealed partial class KeyFile
{
    private readonly Dictionary<string, string> values = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Sections are not told apart, and the first of two equal keys wins: that is the first device's.</summary>
    public KeyFile(string text)
    {
        foreach (string line in text.Split('\n', StringSplitOptions.TrimEntries))
        {
            if (line.StartsWith("[device ", StringComparison.Ordinal) && values.ContainsKey("capturefile"))
            {
                HasMoreDevices = true;
                break;
            }

            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
            {
                values.TryAdd(key, value.Contains('\\') ? Unescape(value) : value);
            }
        }
    }

    public bool HasMoreDevices { get; }

    public string? this[string key] => values.GetValueOrDefault(key);

    public static string Escape(string value) =>
        string.Concat(value.Select(c => c == '\\' ? @"\\" : char.IsControl(c) ? " " : $"{c}"));

    public long? Number(string key) => long.TryParse(this[key], out long number) ? number : null;

    /// <summary>Keys such as <c>probe3</c>, in the order of their numbers.</summary>
    public List<Channel> Numbered(string prefix)
    {
        List<Channel> channels = [];
        HashSet<int> seen = [];
        foreach (string key in values.Keys)
        {
            if (key.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)
                && int.TryParse(key.AsSpan(prefix.Length), out int number) && number >= 0 && seen.Add(number))
            {
                channels.Add(new Channel(number, values[key]));
            }
        }

        channels.Sort((a, b) => a.Number - b.Number);
        return channels;
    }

    private static string Unescape(string value) => EscapePattern().Replace(value, match => match.Value == @"\\" ? @"\" : " ");

    [GeneratedRegex(@"\\[\\sntr]")]
    private static partial Regex EscapePattern();
}

using System.Text;
using System.Text.RegularExpressions;
using Hil.Rig.Captures.Streams;

namespace Hil.Rig.Captures.Csv;

/// <summary>The start of a table, taken apart into its separator, the text above it, its headings and its first rows.</summary>
internal sealed partial class CsvPreview
{
    private const int MostLines = 2048;
    private const int MostBytes = 1 << 20;

    private bool fromSigrok;

    public CsvPreview(TextBuffer text, CaptureOrigin origin)
    {
        List<(byte[] Text, long Number)> lines = ReadLines(text);
        Separator = SeparatorOf([.. lines.Select(line => line.Text).Where(line => !CsvCells.IsComment(line)).TakeLast(32)]);
        List<(int Index, string[] Cells)> rows = [.. lines.Index()
            .Where(line => !CsvCells.IsComment(line.Item.Text))
            .Select(line => (line.Index, CsvCells.Split(line.Item.Text, Separator)))];
        string[][] numeric = [.. rows.Select(row => row.Cells).Where(cells => cells.Any(IsValue))];
        if (numeric.Length == 0)
        {
            throw origin.Error(
                "it is text, but has no rows of samples. Export the capture again; if it is raw samples, give --width.");
        }

        // On a tie the wider wins, as the narrower may be a title or a row that was cut short.
        Width = numeric.CountBy(cells => cells.Length).MaxBy(pair => (pair.Value, pair.Key)).Key;
        CaptureLimits.CheckChannels(origin.Name, Width - 1);
        ListedNames =
            lines.Where(line => CsvCells.IsComment(line.Text)).Select(line => ChannelList().Match(TextInput.Decode(line.Text)))
            .FirstOrDefault(match => match.Success)?.Groups[1].Value.Replace("\"", "")
            .Split([',', ';', '\t'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        int first = FindFirstRow(rows, numeric.Last(cells => cells.Length == Width)) ?? lines.Count;
        Preamble = [.. lines.Take(first).Select(line => TextInput.Decode(line.Text))];
        Headings ??= CommentedHeadings(first > 0 ? lines[first - 1].Text : []);
        Lines = new(lines.Skip(first));
        Rows = [.. rows.Where(row => row.Index >= first && row.Cells.Length == Width).Select(row => row.Cells)];
        if (Rows.Count == 0 || (Headings is null && Rows is [var only] && !only.All(IsValue)))
        {
            throw origin.Error("it has headings but no whole row of samples. Export the capture again.");
        }
    }

    public byte Separator { get; }

    /// <summary>Cells in a row.</summary>
    public int Width { get; }

    public List<string> Preamble { get; }

    /// <summary>The names in sigrok's <c>Channels</c> comment.</summary>
    public string[]? ListedNames { get; }

    public string[]? Headings { get; private set; }

    /// <summary>The whole rows among the first, from which the columns are told.</summary>
    public List<string[]> Rows { get; }

    /// <summary>Every line that was read after the headings.</summary>
    public Queue<(byte[] Text, long Number)> Lines { get; }

    /// <summary>Whether text is laid out as a table, beyond what raw samples might spell by chance.</summary>
    public static bool LooksLikeTable(string start) => TableRow().Count(start) + start.Split('\n').Count(IsSigrokHeading) >= 2;

    /// <summary>
    /// Whether a line holds nothing of the table. sigrok-cli prints analog readings and frame marks among its rows.
    /// </summary>
    public bool IsFiller(ReadOnlySpan<byte> line) => CsvCells.IsBlank(line)
        || (fromSigrok && !CsvCells.IsComment(line) && !line.StartsWith("META "u8)
            && (line.IndexOf(": "u8) > 0 || line.StartsWith("FRAME-"u8)));

    private static bool IsValue(string cell) => cell is "0" or "1" || (Encoding.UTF8.GetBytes(cell) is var bytes
        && (CsvValue.AsLevel(bytes) is not null || CsvValue.AsNumber(bytes) is not null
            || CsvValue.AsInteger(bytes, 16) is not null
            || CsvValue.AsInteger(bytes, 2) is not null || CsvClock.IsDate(bytes)));

    private static string WithUnit(string heading, string unit) =>
        Unit().Match(unit).Groups["kept"] is { Success: true } kept && !heading.EndsWith(']') && !heading.EndsWith(')')
            ? $"{heading} [{kept}]"
            : heading;

    // The comma comes after the others because it may be a decimal point.
    private static byte SeparatorOf(byte[][] lines)
    {
        int rows = lines.Count(line => line.AsSpan().TrimStart(" \"-"u8) is [>= (byte)'0' and <= (byte)'9', ..]);
        int RowsSplitBy(byte separator) =>
            lines.Count(line => CsvCells.Split(line, separator) is { Length: > 1 } cells && cells.Any(IsValue));

        return "\t;|, "u8.ToArray().FirstOrDefault(separator => 2 * RowsSplitBy(separator) >= Math.Max(rows, 1), (byte)',');
    }

    private List<(byte[] Text, long Number)> ReadLines(TextBuffer text)
    {
        List<(byte[] Text, long Number)> lines = [];
        for (int bytes = 0; lines.Count < MostLines && bytes < MostBytes && text.NextLine() is { IsEmpty: false } line;)
        {
            fromSigrok |= CsvCells.IsComment(line) && line.IndexOf("libsigrok"u8) > 0;
            if (!IsFiller(line))
            {
                lines.Add((line.ToArray(), text.Line));
                bytes += line.Length;
            }
        }

        return lines;
    }

    private int? FindFirstRow(List<(int Index, string[] Cells)> rows, string[] typical)
    {
        foreach ((int index, string[] cells) in rows)
        {
            if (cells.Length == Width && IsHeadings(cells, typical))
            {
                Headings = Headings?.Length == Width && cells.All(Unit().IsMatch) ? [.. Headings.Zip(cells, WithUnit)] : cells;
            }
            else if (cells.Length == Width || (cells.Length > 1 && cells.All(IsValue) && cells.Any(cell => cell is "0" or "1")))
            {
                return index;
            }
            else if (Headings is null && cells.Length >= Math.Max(2, Width - 1) && !cells.Any(cell => cell.Contains(':'))
                && rows.Find(row => row.Index > index).Cells is { } next && !IsHeadings([.. next.Take(Width)], typical))
            {
                // Headings that are too few or too many must be refused, not taken for a title.
                Headings = cells;
            }
        }

        return null;
    }

    /// <summary>
    /// Names may look like values, as <c>0,1,2</c> and <c>D0,D1</c> do, so they are judged against a row of values.
    /// </summary>
    private bool IsHeadings(string[] cells, string[] typical)
    {
        string[] overBits = [.. cells.Where((_, i) => typical[i] is "0" or "1")];
        if (overBits.Length > 0 && !overBits.Any(cell => CsvValue.AsLevel(Encoding.UTF8.GetBytes(cell)) is not null))
        {
            return Headings is null || !cells.Any(cell => cell is [>= '0' and <= '9', ..]);
        }

        if (Headings is not null)
        {
            return !cells.Any(IsValue);
        }

        bool isName = cells.Where((cell, i) => (!IsValue(cell) && IsValue(typical[i]))
            || (typical[i] is "0" or "1" && CsvValue.AsLevel(Encoding.UTF8.GetBytes(cell)) is null)).Any();
        bool hexLookalikes = overBits.Length == 0
            && cells.Zip(typical).All(pair => pair.First is "A" or "D" && pair.Second.Length > 1);
        return (isName && overBits.Distinct().Count() == overBits.Length) || hexLookalikes
            || ListedNames?.SequenceEqual(cells) == true;
    }

    // As in "# time,clk,data", or ";CLK;D0" with no heading over the first column.
    private string[]? CommentedHeadings(byte[] line) =>
        Width > 1 && ListedNames is null && Separator != ' '
            && CsvCells.Split(line.AsSpan().TrimStart("#% "u8), Separator) is var cells
            && cells.Length == Width && !cells.Any(cell => cell.Contains(": ")) ? cells : null;

    [GeneratedRegex(@"^[\[(]?(?:(?<kept>[mnpuµμ]?s|hex|dec|bin)|-|V|bit|logic|)[\])]?$")]
    private static partial Regex Unit();

    private static bool IsSigrokHeading(string line) =>
        line.StartsWith("; CSV", StringComparison.Ordinal) || line.StartsWith("; Channels", StringComparison.Ordinal);

    // Anchored for the reason given in StatedRate.
    [GeneratedRegex(@"^(?s:.*?)Channels \([0-9]+/[0-9]+\): (.*)", RegexOptions.IgnoreCase)]
    private static partial Regex ChannelList();

    [GeneratedRegex("""[0-9]"? ?[,;\t] ?"?[0-9A-Fa-fh$][^\r\n,;\t]{0,20}[,;]?[\r\n]""")]
    private static partial Regex TableRow();
}

using System.Globalization;
using System.Text;

namespace Hil.Tests.Rig.Captures;

/// <summary>A real capture must be judged alike whichever program saved it.</summary>
[TestClass]
public sealed class SavedFormTests
{
    [TestMethod]
    [DataRow("kc85-20mhz.sr")]
    [DataRow("kc85-cpuclk.sr")]
    public void TheKc85GivesTheSameInstructionsInEveryForm(string file) =>
        AssertAlike(Corpus.PathOf($"captures/{file}"), "--cpu", "z80");

    [TestMethod]
    public void TheBbcGivesTheSameInstructionsInEveryForm()
    {
        using Scratch scratch = new();
        byte[] raw = Corpus.ReadBytes(Corpus.PathOf("captures/bbc-6502.bin.gz"));
        string[] names = [.. Enumerable.Range(0, 8).Select(i => $"D{i}"), .. "R/W SYNC RDY X1 X2 X3 /RES".Split(' ')];
        ulong[] samples = [.. Enumerable.Range(436_000, 6000).Select(i => BitConverter.ToUInt16(raw, 2 * i) & 0x7FFFUL)];
        SampleSet cut = new(names, samples, 2e6);
        AssertAlike(cut.Save(scratch.PathOf("bbc.sr")), "--cpu", "6502", "--ram", "0000-7FFF");
    }

    private static void AssertAlike(string path, params string[] target)
    {
        using Scratch scratch = new();
        SampleSet original = SampleSet.Of(path);
        string[] expected = Tool.Run(["trace", path, "--json", .. target]).Lines;
        Assert.IsGreaterThan(40, expected.Length);

        void Check(string file, params string[] options)
        {
            ToolResult trace = Tool.Run(["trace", file, "--json", .. target, .. options]);
            CollectionAssert.AreEqual(expected, trace.Lines, $"{Path.GetFileName(file)}: {trace}");
            Tool.Run(["verify", file, "--json", .. target, .. options]).Passes();
        }

        foreach ((string name, byte[] content) in Forms(path, original))
        {
            Check(scratch.Write(name, content));
        }

        // A binary export has no names.
        using Scratch export = new();
        for (int i = 0; i < original.Names.Length; i++)
        {
            export.Write($"digital_{i}.bin", VendorFiles.Saleae(original, i, 1));
        }

        IEnumerable<string> map = original.Names.Select((name, i) => $"{name.Replace("/", "", StringComparison.Ordinal)}={i}")
            .Where(entry => entry[0] != 'X' && !entry.Contains("EI=", StringComparison.Ordinal));
        Check(export.Folder, "--pins", string.Join(',', map));
    }

    private static IEnumerable<(string Name, byte[] Content)> Forms(string path, SampleSet r)
    {
        int[] all = [.. Enumerable.Range(0, r.Samples.Length)];
        string Seconds(int i, string format) => (i / r.Rate!.Value).ToString(format, CultureInfo.InvariantCulture);
        string Spelt(string spelling) => string.Join(';', r.Names.Select(name =>
            name[0] == '/' ? spelling.Replace("*", name[1..], StringComparison.Ordinal) : name));
        static byte[] Text(string end, IEnumerable<string> lines, Encoding? marked = null) =>
            [.. marked?.GetPreamble() ?? [], .. (marked ?? Encoding.UTF8).GetBytes(string.Join(end, lines) + end)];

        yield return ("sigrok.vcd", SampleSet.SigrokCli("-i", path, "-O", "vcd"));
        yield return ("sigrok.csv", SampleSet.SigrokCli("-i", path, "-O", "csv"));
        yield return ("dsview.dsl", VendorFiles.DsView(r, 256));
        yield return ("pico.lac", VendorFiles.LogicAnalyzer(r, 10, r.Samples.Length - 10));
        yield return ("saleae.csv", Text("\n",
            [$"Time [s],{string.Join(',', r.Names)}", .. r.Changes.Select(i => $"{Seconds(i, "F9")},{r.Bits(i, ",")}")]));
        yield return ("kingst.csv", Text("\r\n",
            [$"Time[s], {Spelt("n*").Replace(';', ',')}", .. r.Changes.Select(i => $"{Seconds(i, "F15")}, {r.Bits(i, ", ")}")]));
        yield return ("digilent.csv", Text("\r\n",
        [
            "#Digilent WaveForms Logic Analyzer Acquisition", $"#Sample rate: {(long)r.Rate!.Value}Hz", "",
            $"Time (s),{Spelt("*#").Replace(';', ',')}", .. all.Select(i => $"{Seconds(i, "G9")},{r.Bits(i, ",")}"),
        ]));
        yield return ("spreadsheet.csv", Text("\r\n",
        [
            "Second try", "", $"Time [s];{Spelt("*_n")}",
            .. r.Changes.Select(i => $"{Seconds(i, "F9").Replace('.', ',')};{r.Bits(i, ";")}"), ";;;",
        ], Encoding.Unicode));

        (string Name, int First, int Width)[] columns =
        [
            .. r.Names
                .Select((name, i) => name switch { "D0" => ("D[7:0]", i, 8), "A0" => ("A[15:0]", i, 16), _ => (name, i, 1) })
                .Where(column => !char.IsAsciiDigit(column.Item1[1]) || column.Item1[0] is not ('A' or 'D')),
        ];
        ulong Value(int i, int first, int width) => (r.Samples[i] >> first) & ((1UL << width) - 1);
        yield return ("buses.csv", Text("\r",
        [
            string.Join(',', columns.Select(column => column.Name)),
            .. all.Select(i => string.Join(',', columns.Select(column => $"{Value(i, column.First, column.Width):X}"))),
        ], Encoding.UTF8));
        yield return ("simulator.vcd", Text("\n",
        [
            "$timescale 1 ps $end $scope module top $end",
            .. columns.Select(column => $"$var wire {column.Width} s{column.First} {column.Name} $end"),
            "$upscope $end $enddefinitions $end",
            .. r.Changes.SelectMany(i => columns.Select(column => $"b{Value(i, column.First, column.Width):B} s{column.First}")
                .Prepend($"#{(long)Math.Round(i * 1e12 / r.Rate!.Value)}")),
        ]));
    }
}

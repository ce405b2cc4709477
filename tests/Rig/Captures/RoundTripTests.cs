using CsCheck;
using Hil.Models;
using Hil.Rig.Captures;

namespace Hil.Tests.Rig.Captures;

[TestClass]
public sealed class RoundTripTests
{
    [TestMethod]
    [DataRow(".sr")]
    [DataRow(".vcd")]
    [DataRow(".csv")]
    public void WhatIsWrittenIsReadBackExactly(string extension)
    {
        using Scratch scratch = new();
        Gen<double?> rates = AnyOf<double?>(null, 1, 0.25, 800e3, 12e6, 20e6, 24e6, 9_523_810, 24e6 / 7, 3e9);
        Gen.Select(Gen.Int[1, 64], Gen.Int[1, 3000], rates, Gen.Int).Sample(
            (channels, length, rate, seed) =>
            {
                SampleSet original = SampleSet.Random(channels, seed % 3 == 0 ? 1 + (length % 4) : length, rate, seed);
                string path = original.Save(scratch.PathOf($"capture{extension}"));
                SampleSet read = seed % 2 == 0 ? SampleSet.Of(path) : SampleSet.Of(File.ReadAllBytes(path));
                original.AssertSame(read);
                Assert.AreEqual("", read.Warnings);
            },
            seed: "0N0XIzNsQ0O2", iter: 60, threads: 1);
    }

    [TestMethod]
    [DataRow(".sr")]
    [DataRow(".vcd")]
    [DataRow(".csv")]
    public void NamesThatLookLikeSomethingElseSurvive(string extension)
    {
        using Scratch scratch = new();
        string[][] lists = [["0", "1"], ["1"], ["Time", "T", "Samples"], ["=1+1", "-RD", @"a\b", "Φ2"], ["#RD", "D[3]", "logic"],
            ["A0-A7", "ADDR"]];
        foreach (string[] names in lists)
        {
            SampleSet original = SampleSet.Random(names.Length, 50, 1e6) with { Names = names };
            original.AssertSame(SampleSet.Of(original.Save(scratch.PathOf($"names{extension}"))), string.Join(' ', names));
        }
    }

    [TestMethod]
    public void ASpreadsheetWouldNotRunAChannelName()
    {
        using Scratch scratch = new();
        string path = new SampleSet(["=cmd()", "a,@b"], [1], null).Save(scratch.PathOf("formula.csv"));
        Assert.AreEqual("'=cmd(),a_@b", File.ReadLines(path).ElementAt(2));
    }

    [TestMethod]
    [DataRow("out.bin", 3, 8)]
    [DataRow("out.bin.gz", 16, 16)]
    [DataRow("out.bin", 20, 32)]
    [DataRow("out.bin.gz", 34, 64)]
    public void RawOutputIsPaddedToAUsualWidth(string name, int channels, int width)
    {
        using Scratch scratch = new();
        SampleSet original = SampleSet.Random(channels, 20_000, null);
        original.AssertSamples(SampleSet.Of(original.Save(scratch.PathOf(name)), new(width)));
    }

    [TestMethod]
    [DataRow(12e6)]
    [DataRow(20e6)]
    [DataRow(24e6)]
    [DataRow(9_523_810.0)]
    public void SigrokOpensOurSessionAndWeReadItsExports(double rate)
    {
        using Scratch scratch = new();
        SampleSet original = SampleSet.Random(34, 6000, rate);
        string session = original.Save(scratch.PathOf("ours.sr"));
        foreach (string format in (string[])["vcd", "csv", "csv:time=true", "csv:label=channel:time=true:dedup=true",
            "csv:label=off"])
        {
            original.AssertSame(SampleSet.Of(SampleSet.SigrokCli("-i", session, "-O", format)), format);
        }
    }

    [TestMethod]
    [DataRow("vcd")]
    [DataRow("csv")]
    public void SigrokOpensOurText(string format)
    {
        using Scratch scratch = new();
        SampleSet original = SampleSet.Random(34, 500, 10e6);
        SampleSet.SigrokCli("-I", format, "-i", original.Save(scratch.PathOf($"ours.{format}")), "-o",
            scratch.PathOf("theirs.sr"));
        SampleSet read = SampleSet.Of(scratch.PathOf("theirs.sr"));
        original.AssertSamples(read);
        CollectionAssert.AreEqual(original.Names, read.Names);
    }

    [TestMethod]
    public void SigroksMetaLineGivesTheRateOfAPipe()
    {
        using Scratch scratch = new();
        SampleSet original = SampleSet.Random(16, 500, 24e6);
        string[] input = ["-I", "binary:numchannels=16:samplerate=24000000", "-i", original.Save(scratch.PathOf("raw.bin"))];
        foreach (string format in (string[])["binary", "vcd", "csv", "csv:time=true", "csv:time=true:label=channel"])
        {
            SampleSet read = SampleSet.Of(SampleSet.SigrokCli([.. input, "-O", format]), new(Width: 16));
            original.AssertSamples(read, format);
            Assert.AreEqual(24e6, read.Rate, format);
        }
    }

    [TestMethod]
    public void ADamagedFileIsReadOrRefusedButNeverCrashes()
    {
        using Scratch scratch = new();
        SampleSet original = SampleSet.Random(11, 60, 24e6);
        byte[][] files =
        [
            .. ((string[])[".sr", ".vcd", ".csv", ".bin.gz"])
                .Select(extension => File.ReadAllBytes(original.Save(scratch.PathOf($"a{extension}")))),
            .. Directory.GetFiles(Repository.PathOf("fixtures/captures")).Order().Select(File.ReadAllBytes),
            VendorFiles.DsView(original, 4), VendorFiles.LogicAnalyzer(original, 20, 20), VendorFiles.Saleae(original, 0, 0),
            VendorFiles.Saleae(original, 0, 1), "Time [ns];D[7:0];A\n0;1F;0x1234\n50;00;0xFFFF\n150;xx;0x0001\n"u8.ToArray(),
        ];
        Gen<byte> bytes = Gen.OneOf(Gen.Byte, AnyOf("019#$,;.e-\n \"xb"u8.ToArray()));
        Gen.Select(AnyOf(files), Gen.Select(Gen.Int[0, 3], Gen.Int[0, 1 << 20], bytes).Array[1, 4]).Sample(
            (file, edits) =>
            {
                try
                {
                    using Capture capture = CaptureReader.Open("-", new(), new MemoryStream(Mutated(file, edits)));
                    byte[] units = new byte[1 << 14];
                    for (int blocks = 0; blocks < 20 && capture.Read(units) > 0; blocks++)
                    {
                    }

                    Assert.IsTrue(capture.Channels.Count > 0
                        && capture.Channels.All(channel => channel.Number < 8 * capture.UnitSize));
                    Assert.IsTrue(capture.Rate is null or (> 0 and < double.PositiveInfinity));
                }
                catch (InputException refusal)
                {
                    Assert.StartsWith("standard input: ", refusal.Message);
                }
            },
            seed: "0N0XIzNsQ0O2", iter: 2500, threads: 1);
    }

    private static Gen<T> AnyOf<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(i => choices[i]);

    private static byte[] Mutated(byte[] file, (int Kind, int At, byte Value)[] edits) => edits.Aggregate(file, (bytes, edit) =>
    {
        int at = edit.At % Math.Max(bytes.Length, 1);
        return bytes.Length == 0 ? bytes : edit.Kind switch
        {
            0 => [.. bytes[..at], edit.Value, .. bytes[(at + 1)..]],
            1 => [.. bytes[..at], edit.Value, .. bytes[at..]],
            2 => [.. bytes[..at], .. bytes[Math.Min(bytes.Length, at + 1 + (edit.Value % 8))..]],
            _ => bytes[..at],
        };
    });
}

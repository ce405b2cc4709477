using System.Text;
using Hil.Models;
using Hil.Rig.Captures;
using Hil.Rig.Captures.Streams;

namespace Hil.Tests.Rig.Captures;

[TestClass]
public sealed class BinaryFormatTests
{
    private static readonly byte[] Noise = [.. SampleSet.Random(8, 60_000, null).Samples.Select(sample => (byte)sample)];

    [TestMethod]
    public void RawSamplesNeedAWidth()
    {
        Assert.Contains("--width", Assert.ThrowsExactly<InputException>(() => SampleSet.Of(Noise)).Message);
        Assert.Contains("--width", SampleSet.Refusal("xxxxyyyyxxxx"));
        Assert.Contains("--width 12", SampleSet.Refusal("xxxx", new(12)));
        Assert.Contains("empty", SampleSet.Refusal(""));
        Assert.HasCount(5, SampleSet.OfText("0\n1\n0", new(8)).Samples);
    }

    [TestMethod]
    public void APartSampleIsLeftOutWithAWarning()
    {
        SampleSet read = SampleSet.Of([1, 2, 3, 4, 5], new(16));
        CollectionAssert.AreEqual((ulong[])[0x0201, 0x0403], read.Samples);
        Assert.Contains("1 of its 2 bytes", read.Warnings);
    }

    [TestMethod]
    public void ALivePipeYieldsWhatHasArrived()
    {
        using Capture capture =
            CaptureReader.Open("-", new(16), new StallingPipe([.. "META samplerate: 24000000\n"u8, .. new byte[41]]));
        Assert.AreEqual(24e6, capture.Rate);
        Assert.AreEqual(20, capture.Read(new byte[1 << 16]));
    }

    [TestMethod]
    public void GzipMayBeJoinedCutOrDamaged()
    {
        byte[] packed = SampleSet.Gzip(Noise);
        SampleSet joined = SampleSet.Of([.. packed, .. packed], new(8));
        Assert.HasCount(2 * Noise.Length, joined.Samples);
        Assert.AreEqual("", joined.Warnings);
        foreach (int kept in (int[])[packed.Length / 2, packed.Length - 1])
        {
            SampleSet cut = SampleSet.Of(packed[..kept], new(8));
            Assert.Contains("cut short", cut.Warnings);
            Assert.IsGreaterThan(Noise.Length / 3, cut.Samples.Length);
            Assert.IsTrue(joined.Samples.AsSpan().StartsWith(cut.Samples));
        }

        packed[^6] ^= 1;
        Assert.Contains("damaged", Assert.ThrowsExactly<InputException>(() => SampleSet.Of(packed, new(8))).Message);
    }

    [TestMethod]
    public void ASessionMayHaveGapsAnalogChannelsAndChunksThatSplitSamples()
    {
        string metadata = "[device 1]\ncapturefile=logic-1\ntotal probes=24\nsamplerate=500 kHz\n"
            + "probe2=A\nprobe24=B\nanalog25=VCC\nunitsize=3\n";
        byte[] units = [.. Enumerable.Range(0, 8).SelectMany(i => (byte[])[(byte)(2 * (i & 1)), 0xFF, (byte)(0x40 * (i & 2))])];
        IEnumerable<(string, byte[])> chunks = units.Chunk(2).Select((chunk, i) => ($"logic-1-{i + 1}", chunk)).Reverse();
        SampleSet read = SampleSet.Of(
            SampleSet.Zip([("version", "2"u8.ToArray()), .. chunks, ("metadata", Encoding.UTF8.GetBytes(metadata))]));
        new SampleSet(["A", "B"], [0, 1, 2, 3, 0, 1, 2, 3], 500e3).AssertSame(read);
        Assert.Contains("skipped: VCC", read.Warnings);
    }

    [TestMethod]
    public void ASessionCutShortIsReadAndADamagedOneIsRefused()
    {
        using Scratch scratch = new();
        SampleSet original = SampleSet.Random(16, 50_000, 1e6);
        byte[] file = File.ReadAllBytes(original.Save(scratch.PathOf("whole.sr")));
        SampleSet cut = SampleSet.Of(scratch.Write("cut.sr", file[..(file.Length / 2)]));
        Assert.Contains("cut short", cut.Warnings);
        Assert.IsGreaterThan(20_000, cut.Samples.Length);
        Assert.IsTrue(original.Samples.AsSpan().StartsWith(cut.Samples));

        file[file.Length / 2] ^= 4;
        Assert.Contains("'logic-1-1' is damaged", Assert.ThrowsExactly<InputException>(() => SampleSet.Of(file)).Message);
    }

    [TestMethod]
    public void DsViewBlocksAreInterleaved()
    {
        SampleSet original = SampleSet.Random(11, 70_003, 100e6);
        original.AssertSame(SampleSet.Of(VendorFiles.DsView(original, 3000)));
    }

    [TestMethod]
    public void LogicAnalyzerBurstsBecomeGaps()
    {
        SampleSet original = SampleSet.Random(24, 310, 100e6), read = SampleSet.Of(VendorFiles.LogicAnalyzer(original, 10, 100));
        original.AssertSame(read);
        CollectionAssert.AreEqual((long[])[110, 210], read.Gaps);
        Assert.IsEmpty(SampleSet.Of(VendorFiles.LogicAnalyzer(original, 10, 300)).Gaps);
    }

    [TestMethod]
    public void OlderLogicAnalyzerFilesHoldWords()
    {
        SampleSet expected = new(["CLK", "5"], [1, 2, 3], 1000);
        expected.AssertSame(SampleSet.OfText(
            """{"Settings":{"Frequency":1000,"CaptureChannels":[2,5]},"Samples":[1,2,3],"ChannelTexts":["CLK",null]}"""));
        SampleSet timed = SampleSet.OfText("""
            {"Settings":{"Frequency":1000,"Bursts":[{"BurstSampleStart":1},{"BurstSampleStart":2}],
            "CaptureChannels":[{"ChannelNumber":2,"ChannelName":"CLK"},{"ChannelNumber":5,"ChannelName":""}]},
            "Samples":["1","2","3"]}
            """);
        expected.AssertSame(timed);
        CollectionAssert.AreEqual((long[])[2], timed.Gaps);
    }

    [TestMethod]
    [DataRow(0, 24e6)]
    [DataRow(0, 500e6)]
    [DataRow(1, 12e6)]
    public void ASaleaeFolderIsMerged(int version, double rate)
    {
        using Scratch scratch = new();
        SampleSet original = SampleSet.Random(11, 3000, rate) with { Names = [.. Enumerable.Range(0, 11).Select(i => $"{i}")] };
        string[] files =
            [.. Enumerable.Range(0, 11).Select(i => scratch.Write($"digital_{i}.bin", VendorFiles.Saleae(original, i, version)))];
        original.AssertSame(SampleSet.Of(scratch.Folder));
        Assert.Contains("Give its folder", SampleSet.Of(files[3]).Warnings);

        File.WriteAllBytes(files[3], File.ReadAllBytes(files[3])[..2001]);
        SampleSet cut = SampleSet.Of(scratch.Folder);
        Assert.Contains("digital_3.bin: it is cut short", cut.Warnings);
        Assert.IsTrue(cut.Samples.Length > 500 && original.Samples.AsSpan().StartsWith(cut.Samples));
    }

    [TestMethod]
    public void ReadingAheadKeepsSamplesWarningsAndErrors()
    {
        static SampleSet Ahead(byte[] file) =>
            SampleSet.Of(new ReadAheadCapture(CaptureReader.Open("-", new(16), new MemoryStream(file))));
        byte[] file = [.. Enumerable.Repeat(Noise, 30).SelectMany(part => part), 1];
        SampleSet direct = SampleSet.Of(file, new(16)), ahead = Ahead(file);
        direct.AssertSame(ahead);
        Assert.AreEqual(direct.Warnings, ahead.Warnings);

        byte[] damaged = SampleSet.Gzip(Noise);
        damaged[^6] ^= 1;
        Assert.ThrowsExactly<InputException>(() => Ahead(damaged));
    }

    private sealed class StallingPipe(byte[] arrived) : ForwardStream
    {
        private bool delivered;

        public override int Read(Span<byte> buffer)
        {
            Assert.IsFalse(delivered, "The reader waited for more.");
            delivered = true;
            arrived.CopyTo(buffer);
            return arrived.Length;
        }
    }
}

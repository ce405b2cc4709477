using Hil.Rig.Captures;

namespace Hil.Tests.Rig.Captures;

[TestClass]
public sealed class RealCaptureTests
{
    [TestMethod]
    [DataRow("clock-1mhz.sr", 12_032_000, 12e6, 9)]
    [DataRow("pc-8088.sr", 1_541_781, 9_523_810.0, 33)]
    [DataRow("signature-6F9A.sr", 20_000_000, 24e6, 8)]
    [DataRow("real-analog.vcd", 1000, 200e3, 8)]
    public void InfoDescribesThem(string file, int samples, double rate, int channels)
    {
        System.Text.Json.JsonElement info = Tool.Run("info", Corpus.PathOf($"captures/{file}"), "--json").Json;
        Assert.AreEqual(
            (samples, rate, channels),
            (info.GetProperty("samples").GetInt32(), info.GetProperty("rate").GetDouble(),
                info.GetProperty("channels").GetArrayLength()));
    }

    [TestMethod]
    public void ASimulatorsDumpHasHundredsOfChannels()
    {
        SampleSet read = SampleSet.Of(Corpus.PathOf("captures/vectors-integers.vcd"));
        Assert.IsGreaterThan(400, read.Names.Distinct().Count());
        Assert.HasCount(45, read.Samples);
        Assert.Contains("not logic, so skipped: i[31:0]", read.Warnings);
    }

    /// <summary>The two files are separate readings of one disc, so their samples differ; their pulses are alike.</summary>
    [TestMethod]
    [DataRow("hdd_mfm_RQDX3.dsl", 174_172)]
    [DataRow("hdd_mfm_RQDX3.sr", 171_270)]
    public void DsViewAndSigrokShowTheSameDisc(string file, int edges)
    {
        using Capture capture = CaptureReader.Open(Corpus.PathOf($"captures/{file}"), new(), Stream.Null);
        Activity activity = Activity.Of(capture);
        ChannelActivity data = activity.For(capture.Channels[0]);
        Assert.AreEqual((2_000_896, 100e6, edges), (activity.Samples, capture.Rate, data.Edges));

        // The wrong order of bits in a byte would break these 40 ns pulses up.
        Assert.AreEqual(4, data.ShortestPulse);
    }

    [TestMethod]
    [DataRow("kc85-20mhz.sr")]
    [DataRow("kc85-cpuclk.sr")]
    [DataRow("uart-4800-ok.sr")]
    public void SigroksConversionsHoldTheSameSamples(string file)
    {
        string path = Corpus.PathOf($"captures/{file}");
        SampleSet original = SampleSet.Of(path);
        foreach (string format in (string[])["vcd", "csv", "csv:label=channel:time=true:dedup=true"])
        {
            original.AssertSame(SampleSet.Of(SampleSet.SigrokCli("-i", path, "-O", format)), format);
        }

        int width = 8 * ((original.Names.Length + 7) / 8);
        SampleSet raw = SampleSet.Of(SampleSet.SigrokCli("-i", path, "-O", "binary"), new CaptureOptions(width));
        original.AssertSamples(
            raw with { Samples = [.. raw.Samples.Select(sample => sample & ((1UL << original.Names.Length) - 1))] });
    }
}

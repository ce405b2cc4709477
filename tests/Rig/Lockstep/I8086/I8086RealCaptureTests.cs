using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Hil.Tests.Rig.Lockstep;

/// <summary>An IBM PC in mid-run, whose A19 probe was not connected.</summary>
[TestClass]
public sealed class I8086RealCaptureTests
{
    private const string Map = "AD0-AD7=0-7,A8-A18=8-18,CLK=20,READY=21,S0-S2=24-26", Queue = ",QS0-QS1=22-23";
    private const int UnitSize = 5, SamplesToSpoil = 40_000;

    private static string Path => Corpus.PathOf("captures/pc-8088.sr");

    [TestMethod]
    [DataRow("A19=none")]
    [DataRow("A19=none,QS0=none,QS1=none")]
    [DataRow("A19=none,CLK=none")]
    [DataRow("A8-A19=none,QS0=none,QS1=none,CLK=none")]
    public void ItPassesWithItsInterruptsAndItsRam(string pins)
    {
        ToolResult result = Tool.Run("verify", Path, "--cpu", "8088", "--pins", pins, "--ram", "00000-2FFFF", "--json");
        I8086Rig.AssertPasses(result, 0.995);
        Assert.AreEqual(24, result.Number("interrupts"));
    }

    [TestMethod]
    [DataRow("INTR=none")]
    [DataRow("QS0=none,QS1=none")]
    public void TheLooseProbeIsTheOnlySuspect(string pins)
    {
        ToolResult result = Tool.Run("verify", Path, "--cpu", "8088", "--pins", pins, "--json");
        JsonElement suspect = result.Json.GetProperty("suspects").EnumerateArray().Single();
        Assert.AreEqual("A19", suspect.Text("name"));
        Assert.Contains("probably a loose probe", suspect.Text("reason")!);
        Assert.Contains("--pins A19=none", suspect.Text("next")!);
    }

    [TestMethod]
    public void TheTraceIsTheSameWithoutTheQueueStatus()
    {
        static string[] Trace(string pins) =>
        [
            .. Tool.Run("trace", Path, "--cpu", "8088", "--pins", pins, "--json").Lines.TakeLast(30_000)
                .Select(line => JsonSerializer.Deserialize<JsonElement>(line))
                .Select(step => $"{step.GetProperty("pc")} {step.GetProperty("bytes")} {step.GetProperty("text")}"),
        ];

        string[] exact = Trace("A19=none");
        Assert.Contains("15C47 A801 TEST AL,01H", exact);
        CollectionAssert.AreEqual(exact, Trace("A19=none,QS0=none,QS1=none"));
    }

    [TestMethod]
    [DataRow(Queue)]
    [DataRow("")]
    public void AnyStuckDataLineIsTheFirstSuspect(string queue)
    {
        uint[] healthy = Read(0, SamplesToSpoil);
        for (int fault = 0; fault < 16; fault++)
        {
            uint line = 1u << (fault / 2);
            Verify(Array.ConvertAll(healthy, pins => fault % 2 == 0 ? pins & ~line : pins | line), queue)
                .Fails().Suspects($"AD{fault / 2}");
        }
    }

    [TestMethod]
    [DataRow(418_651, DisplayName = "just before a long repeat of unknown count")]
    [DataRow(990_370, DisplayName = "in a halt")]
    [DataRow(1_239_738, DisplayName = "in code with no jumps")]
    public void ItPassesWhenCutToStartElsewhere(int start)
    {
        uint[] pins = Read(start, 200_000);
        Array.ForEach([Queue, ""], queue => I8086Rig.AssertPasses(Verify(pins, queue), 0.97));
    }

    [TestMethod]
    [DataRow(Map)]
    [DataRow("AD0-AD7=0-7,A8-A18=8-18,S0-S2=24-26")]
    public void WaitStatesAreCounted(string pins)
    {
        byte[] samples = MemoryMarshal.AsBytes(Read(17_600, 2000).AsSpan()).ToArray();
        string[] cycles =
            Tool.Pipe(samples, "trace", "-", "--cpu", "8088", "--width", "32", "--pins", pins, "--bus", "--json").Lines;

        // The PC adds one to every I/O cycle, and none to memory unless it is being refreshed.
        Assert.Contains("\"waits\":1,", cycles.First(cycle => cycle.Contains("io-write")));
        Assert.Contains("\"waits\":0,", cycles.First(cycle => cycle.Contains("\"write\"")));
    }

    // Each sample is the one of T3, or of the last wait state, in which the clock is high.
    [TestMethod]
    [DataRow(17_700, 6, DisplayName = "a store")]
    [DataRow(17_756, 0, DisplayName = "an OUT with a wait state")]
    [DataRow(17_950, 7, DisplayName = "the IP that an interrupt pushes")]
    [DataRow(17_958, 4, DisplayName = "its high byte")]
    public void AFlippedBitInAWriteIsFoundAtItsSample(int sample, int bit)
    {
        uint[] pins = Read(0, SamplesToSpoil);
        for (int i = sample - 2; i <= sample + 3; i++)
        {
            pins[i] ^= 1u << bit;
        }

        foreach (string queue in (string[])[Queue, ""])
        {
            JsonElement first = Verify(pins, queue).Fails().Suspects($"AD{bit}").First("divergences");
            Assert.AreEqual((sample, "write-data"), (first.GetProperty("sample").GetInt32(), first.Text("kind")));
        }
    }

    private static uint[] Read(int start, int count)
    {
        using ZipArchive archive = ZipFile.OpenRead(Path);
        byte[] units = new byte[(start + count) * UnitSize];
        using Stream samples = archive.GetEntry("logic-1-1")!.Open();
        samples.ReadExactly(units);
        return [.. Enumerable.Range(start, count).Select(i => BitConverter.ToUInt32(units, i * UnitSize))];
    }

    private static ToolResult Verify(uint[] pins, string queue) => Tool.Pipe(
        MemoryMarshal.AsBytes(pins.AsSpan()).ToArray(),
        "verify", "-", "--cpu", "8088", "--width", "32", "--pins", Map + queue, "--json");
}

using System.Text.Json;
using Hil.Models.Cpus;

namespace Hil.Tests.Rig.Lockstep;

/// <summary>A healthy simulated 8086, seen through probes that are not.</summary>
[TestClass]
public sealed class I8086ProbeTests
{
    private static readonly Lazy<Recording> Healthy = new(() =>
    {
        using I8086Rig rig = new("8086");
        return Recording.Of(rig.Target, 4e-3, 50e6);
    });

    [TestMethod]
    [DataRow(0UL, 13)]
    [DataRow(I8086Pins.Queue, 2)]
    public void AFlippedBitOnEitherLaneIsFoundAtItsSample(ulong leftOut, int bit)
    {
        Recording recording = Healthy.Value.Without(leftOut);
        long sample = recording.Run("trace", "--cpu", "8086", "--bus", "--json").Lines
            .Select(line => JsonSerializer.Deserialize<JsonElement>(line))
            .Where(cycle => cycle.Text("kind") == "write" && cycle.Text("data")!.Length == 4)
            .ElementAt(530).GetProperty("sample").GetInt64();
        ToolResult result =
            recording.Change((pins, i) => pins[i] ^ (Math.Abs(i - sample) < 4 ? 1UL << bit : 0)).Verify("--cpu", "8086");
        Assert.AreEqual(sample, result.Fails().Suspects($"AD{bit}").First("divergences").GetProperty("sample").GetInt64());
    }

    [TestMethod]
    [DataRow(0UL)]
    [DataRow(I8086Pins.S6)]
    public void ALooseA19IsNotMistakenForAnotherMaster(ulong level)
    {
        ToolResult result = Healthy.Value.Change((pins, i) => (pins[i] & ~I8086Pins.S6) | level).Verify("--cpu", "8086");
        Assert.Contains("loose probe", result.Suspects("A19").First("suspects").Text("reason")!);
    }

    [TestMethod]
    public void SwappedProbesAreNamed() =>
        Healthy.Value.Change((pins, i) => (((pins[i] >> 9) ^ (pins[i] >> 10)) & 1) == 0 ? pins[i] : pins[i] ^ 0x600)
            .Verify("--cpu", "8086").Suspects("AD9/AD10");

    [TestMethod]
    public void ALooseQueueStatusProbeDoesNotFailTheBoard() =>
        Healthy.Value.Change((pins, i) => pins[i] & ~(1UL << I8086Pins.QueueBit))
            .Verify("--cpu", "8086").IsInconclusive().Suspects("QS0");

    [TestMethod]
    public void TheTraceAndThePlotShowTheInstructions()
    {
        string[] trace = Healthy.Value.Run("trace", "--cpu", "8086").Lines;
        Assert.EndsWith("FFFF0  EA 00 00 C0 FF     JMP 0FFC0H:0000H", trace[1]);
        Assert.EndsWith("FFC15  E2 F7              LOOP 0FFC0EH", trace[12]);

        using I8086Rig rig = new("8086");
        rig.Run("--fault", "ram:1013.2=0");
        string picture = Path.ChangeExtension(rig.Capture, "svg");
        Tool.Run("plot", rig.Capture, "--board", rig.Board, "-o", picture);
        Array.ForEach(["AD0-AD15", "QS0", "address", "wrong data read from 01013"], text =>
            Assert.Contains(text, File.ReadAllText(picture)));
    }
}

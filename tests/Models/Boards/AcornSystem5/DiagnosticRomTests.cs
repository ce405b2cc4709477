using Hil.Rig.Targets;

namespace Hil.Tests.Models.Boards.AcornSystem5;

[TestClass]
public sealed class DiagnosticRomTests
{
    private static readonly Lazy<Recording> Healthy = new(() => System5.Record(System5.WithTestRom(), 1.55, "ok"));

    [TestMethod]
    public void BootsOurDiscAndEchoesKeys()
    {
        string[] screen = System5.Run("--disc", DiscFile.TestDiscName, "--type", "Hello", "--for", "1.7s").Passes().Screen();
        Assert.AreEqual(("Booted from the test disc", "Hello"), (screen[18], screen[20]));
        Assert.AreEqual(14, screen.Count(row => row.Contains(" pass", StringComparison.Ordinal)));
    }

    [TestMethod]
    [DataRow("econet=absent", "45 Econet           not fitted")]
    [DataRow("econet-clock=100kHz", "45 Econet           pass")]
    [DataRow("station=254", "46 Econet station   pass  FE")]
    [DataRow("rom=4K", "48 ROM checksum     pass")]
    public void OtherLinksPass(string link, string row) =>
        Assert.Contains(row, System5.Run("--link", link, "--for", "0.1s").Passes().Screen());

    [TestMethod]
    [DataRow("cpu-clock=1MHz", "4D Disc             no disc")]
    [DataRow("cpu-clock=3MHz", "Self-test           pass")]
    public void AHealthyMachinePassesWithNoDisc(string link, string row) =>
        Assert.Contains(row, System5.Run("--link", link).Passes().Screen());

    [TestMethod]
    [DataRow("dram-2=6", "4B", "1s")]
    [DataRow("ram=1K", "49", "0.15s")]
    [DataRow("station=255", "46", "0.1s")]
    public void AWrongLinkFailsItsStage(string link, string code, string time) =>
        Assert.AreEqual(code, System5.Run("--link", link, "--for", time).Fails().Json.Text("errorCode"));

    [TestMethod]
    [DataRow("sector:0.1=clock", "08")]
    [DataRow("open:NMI", "0A")]
    [DataRow("sector:0.0=id-crc", "0C")]
    [DataRow("sector:1.0=crc", "0E")]
    [DataRow("drive:stalls", "10")]
    [DataRow("drive:no-track0", "14")]
    [DataRow("sector:1.0=missing", "18")]
    public void EachDiscErrorHasAFaultThatGivesIt(string fault, string code)
    {
        ToolResult result = System5.Run("--disc", DiscFile.TestDiscName, "--fault", fault).Fails();
        Assert.AreEqual(code, result.Json.Text("errorCode"));
        Assert.Contains(row => row.EndsWith($"FAIL  Disc error {code}", StringComparison.Ordinal), result.Screen());
        Assert.Contains("Self-test           FAIL", result.Screen());
    }

    [TestMethod]
    [DataRow("stuck:IRQ=0", "4A")]
    [DataRow("rom:FE00^04", "48")]
    [DataRow("drive:jammed", "4C")]
    [DataRow("dead:fdc", "47")]
    [DataRow("dead:via", "43")]
    [DataRow("dead:sram", "49")]
    public void CarriesOnToItsEndAfterAFailure(string fault, string code)
    {
        ToolResult result = System5.Run("--fault", fault).Fails();
        Assert.AreEqual(code, result.Json.Text("errorCode"));
        Assert.Contains("Self-test           FAIL", result.Screen());
    }

    [TestMethod]
    [DataRow(0, true)]
    [DataRow(0, false)]
    [DataRow(107_000, true)]
    [DataRow(107_000, false)]
    [DataRow(3_050_000, false)]
    public void AHealthyCaptureVerifies(int start, bool hasAddress)
    {
        Recording capture = Healthy.Value.Cut(start..(start == 107_000 ? 400_000 : ^0));
        ToolResult result = (hasAddress ? capture : capture.WithoutAddress()).Verify("--board", System5.Id).Passes();
        if (start == 0)
        {
            Assert.Contains("Booted from the test disc", result.Screen());
            Assert.Contains("drive, keyboard: no read of them", result.Out);
        }
    }

    [TestMethod]
    [DataRow("rom", 0.02)]
    [DataRow("screen-ram", 0.07)]
    [DataRow("crtc", 0.07)]
    [DataRow("via", 0.07)]
    [DataRow("adlc", 0.07)]
    [DataRow("station", 0.07)]
    [DataRow("fdc", 0.07)]
    [DataRow("sram", 0.13)]
    [DataRow("dram", 0.13)]
    [DataRow("drive", 2.9)]
    public void ADeadPartIsTheFirstSuspect(string part, double seconds)
    {
        Recording capture = Recording.Of(System5.WithTestRom(), seconds, null, $"dead:{part}").Last(500_000);
        capture.WithoutAddress().Verify("--board", System5.Id).Fails().Suspects(part);
        capture.Verify("--board", System5.Id).Fails().Suspects(part);
    }

    [TestMethod]
    public void ADeadCpuIsToldFromADeadClock() =>
        Recording.Of(System5.WithTestRom(), 0.005, 12e6, "dead:cpu").Verify("--board", System5.Id).Fails().Suspects("cpu");

    [TestMethod]
    public void AnEmptyEconetSlotAccusesNothing() =>
        Recording.Of(System5.WithTestRom("econet=absent"), 0.07).Verify("--board", System5.Id).Passes();

    [TestMethod]
    public void ADeadKeyboardShowsOnlyInTheEcho() =>
        Assert.AreEqual("", System5.Run("--fault", "dead:keyboard", "--type", "a", "--for", "1.5s").Passes().Screen()[20]);
}

namespace Hil.Tests.Rig.Procedures;

/// <summary>The procedures, on the bridge that needs nothing installed.</summary>
[TestClass]
public sealed class BridgeCommandTests
{
    private static readonly string[] Acorn = ["--board", "acorn-system5", "--bridge", "sim"];

    [TestMethod]
    public void RamThatIsNotThereDoesNotPassByEchoingTheLastWrite()
    {
        using Scratch scratch = new();
        string board = scratch.Write(
            "b.yaml",
            "format: 1\ncpu: 6502\nclock: 1MHz\nparts: { ram: { model: ram, size: 1K } }\nmemory: [{ range: 0-3FF, part: ram }]");
        Tool.Run("test", "--board", board, "--bridge", "sim", "--json").Passes();
        Tool.Run("test", "--board", board, "--bridge", "sim", "--fault", "dead:ram", "--json").Fails().Suspects("ram");
    }

    [TestMethod]
    public void ARecordedRunReplaysToTheSameResultAndOnlyAsItWasRun()
    {
        using Scratch scratch = new();
        string file = scratch.PathOf("run.txt");
        ToolResult live =
            Tool.Run(["test", .. Acorn, "--fault", "ram:2345.3=0", "--record", file, "--json"]).Fails().Suspects("dram", 3);
        Assert.AreEqual(live, Tool.Run("test", "--board", "acorn-system5", "--bridge", $"replay:{file}", "--json"));
        Tool.Run("peek", "0", "--board", "acorn-system5", "--bridge", $"replay:{file}").IsRefused("run.txt:3", "another run");
    }

    [TestMethod]
    [DataRow("serial:")]
    [DataRow("gpio:")]
    [DataRow("replay:")]
    public void ABridgeWithNothingAfterItsColonIsRefused(string bridge)
    {
        using Scratch scratch = new();
        Tool.Run("test", "--board", "acorn-system5", "--bridge", bridge, "--record", scratch.Write("run.txt", "earlier"))
            .IsRefused($"--bridge {bridge} has nothing after its colon", "gpio:WIRING.yaml");
    }

    [TestMethod]
    public void AFolderIsNoRecording()
    {
        using Scratch scratch = new();
        Tool.Run("test", "--board", "acorn-system5", "--bridge", $"replay:{scratch.Folder}").IsRefused("is a folder", "--record");
    }

    [TestMethod]
    public void ARunThroughTheBridgeStopsAtTheFirstDivergence()
    {
        Tool.Run(["run", .. Acorn, "--for", "30ms", "--json"]).Passes();
        ToolResult result = Tool.Run(["run", .. Acorn, "--fault", "ram:0145.3=0", "--json"]).Fails().Suspects("sram", 3);
        Assert.AreEqual((1, "0145"), (result.Number("divergenceCount"), result.First("divergences").Text("address")));
    }

    [TestMethod]
    public void ALearnedBoardFileDescribesTheMemoryAndPassesTheTest()
    {
        using Scratch scratch = new();
        string file = scratch.PathOf("learned.yaml");
        string text = Tool.Run(["learn", .. Acorn, "--skip", "0800-1FFF", "-o", file]).Succeeds().Out;
        Assert.MatchesRegex(
            "(?s)clock: 2MHz.*0000-07FF, part: ram.*2000-7FFF, part: ram2.*C000-DFFF, part: ram3.*[EF]000-FFFF, part: rom", text);
        string rom = Repository.PathOf("fixtures/roms/acorn-system5/acorn-system5.bin");
        Tool.Run("test", "--board", file, "--bridge", "sim", "--rom", rom, "--json").Passes();
    }

    [TestMethod]
    public void DumpWritesTheRomAndLoopCountsItsCycles()
    {
        using Scratch scratch = new();
        string file = scratch.PathOf("rom.bin");
        Assert.Contains("our test ROM", Tool.Run(["dump", "F000-FFFF", "-o", file, .. Acorn]).Succeeds().Out);
        Assert.MatchesRegex(
            @"^[\d,]+ writes at 2000: 5A every time",
            Tool.Run(["loop", "2000", "5A", "--for", "10ms", .. Acorn]).Succeeds().Out);
        Assert.AreEqual(4, Tool.Run(["peek", "0", "--fault", "short:A1,A2", .. Acorn]).Status);
        Tool.Run(["peek", "10000", .. Acorn]).IsRefused("last address is FFFF");
    }
}

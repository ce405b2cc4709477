namespace Hil.Tests.Rig.Cli;

[TestClass]
public sealed class UsageTests
{
    [TestMethod]
    [DataRow("verify - --width 16", "--board", "--cpu")]
    [DataRow("verify - --cpu 6800", "--cpu 6800", "6502")]
    [DataRow("verify - --board acorn", "acorn: there is no such file", "acorn-system5")]
    [DataRow("verify - --cpu 6502 --ram 8000-7FFF", "--ram 8000-7FFF", "lowest first")]
    [DataRow("verify - --cpu 6502 --ram 0-7FFF --rom 7000-FFFF", "overlaps", "0000-7FFF")]
    [DataRow("verify - --cpu 6502 --rom missing.bin", "missing.bin", "no such file")]
    [DataRow("verify - --cpu 6502 --width 16", "D0-D7", "--pins")]
    [DataRow("verify - --cpu 6502 --width 16 --pins D0-D7=0-7 --offset late", "--offset late", "samples")]
    [DataRow("verify missing.sr --cpu 6502", "missing.sr", "")]
    [DataRow("run --board acorn-system5 --fault stuck:D9=1", "no line D9", "D7")]
    [DataRow("run --board acorn-system5 --fault ram:9000.3=0", "ram:9000.3=0", "2000-3FFF")]
    [DataRow("run --board acorn-system5 --fault dead:gpu", "dead:gpu", "dram")]
    [DataRow("run --board acorn-system5 --fault wobbly", "wobbly", "stuck:D3=1")]
    [DataRow("run --board acorn-system5 --for 2", "--for 2", "unit")]
    [DataRow("run --board acorn-system5 --link cpu-clock=9MHz", "cpu-clock=9MHz", "3MHz")]
    [DataRow("plot - --width 8 -o x.jpg", "x.jpg", ".png")]
    [DataRow("plot - --width 8 -o x.png --at 5000", "no sample 5,000", "hil info")]
    [DataRow("boards --link vdu=B", "--link", "name the board")]
    [DataRow("demo --out ", "--out", "folder")]
    [DataRow("frobnicate", "hil --help", "")]
    public void BadUsageNamesThePlaceAndTheCure(string commandLine, string place, string cure) =>
        Tool.Pipe([.. Enumerable.Range(0, 256).Select(i => (byte)i)], commandLine.Split(' ')).IsRefused(place, cure);

    [TestMethod]
    public void ABoardFileInAnUnknownCodePageIsNotGuessedAt()
    {
        using Scratch scratch = new();
        string Save(string name) => scratch.Write("board.yaml", System.Text.Encoding.Latin1.GetBytes(
            $"format: 1 # \xCF\xEB\nname: {name}\ncpu: 6502\nclock: 1MHz\nparts: {{ ram: {{ model: ram, size: 1K }} }}\n"));
        Assert.Contains("Caf\xE9", Tool.Run("boards", Save("Caf\xE9")).Succeeds().Out);
        Tool.Run("boards", Save("\xCF\xEB")).IsRefused("board.yaml:2", "UTF-8");
    }

    [TestMethod]
    public void AnOutputNeverReplacesAnInput()
    {
        using Scratch scratch = new();
        string rom = scratch.Write("rom.bin", new byte[4096]);
        Tool.Run("run", "--board", "acorn-system5", "--rom", rom, "--capture", rom).IsRefused("rom.bin");
        Tool.Run("bridge", "info", "--board", "acorn-system5", "--bridge", "sim", "--rom", rom, "--report", rom)
            .IsRefused("rom.bin");
        Assert.AreEqual(4096, new FileInfo(rom).Length);
    }

    [TestMethod]
    public void ADumpChecksItsFileFirstAndStillPrintsJson()
    {
        using Scratch scratch = new();
        string[] dump = ["dump", "F000-F00F", "--board", "acorn-system5", "--json", "-o"];
        Tool.Run([.. dump, scratch.PathOf("absent/a.bin"), "--bridge", $"serial:{scratch.PathOf("no-port")}"])
            .IsRefused("does not exist");
        ToolResult result = Tool.Run([.. dump, scratch.PathOf("a.bin"), "--bridge", "sim"]).Succeeds();
        Assert.AreEqual(Convert.ToHexString(File.ReadAllBytes(scratch.PathOf("a.bin"))), result.Json.Text("bytes"));
    }

    [TestMethod]
    [DataRow("capture.sr")]
    [DataRow("capture.vcd")]
    [DataRow("capture.csv")]
    public void ACaptureOfARunVerifiesWithNoPinMap(string name)
    {
        using Scratch scratch = new();
        string capture = scratch.PathOf(name);
        Tool.Run("run", "--board", "acorn-system5", "--for", "5ms", "--rate", "12MHz", "--capture", capture, "--json").Passes();
        Tool.Run("verify", capture, "--board", "acorn-system5", "--rom", "test-rom", "--json").Passes();
    }
}

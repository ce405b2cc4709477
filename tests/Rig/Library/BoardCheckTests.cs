namespace Hil.Tests.Rig.Library;

[TestClass]
public sealed class BoardCheckTests
{
    [TestMethod]
    public void VerifyGivesWhatTheCommandGives()
    {
        using Scratch scratch = new();
        string capture = scratch.PathOf("c.sr");
        Tool.Run(
            "run", "--board", "acorn-system5", "--for", "100ms", "--rate", "clock", "--fault", "ram:0045.3=0",
            "--capture", capture);
        CheckResult result = new BoardCheck { Board = "acorn-system5" }.Verify(capture);
        Assert.AreEqual((CheckVerdict.Fail, "sram"), (result.Verdict, result.Suspects[0]));
        Assert.AreEqual(Tool.Run("verify", capture, "--board", "acorn-system5", "--json").Out, result.ToJson());
    }

    [TestMethod]
    public void DiagnoseGivesTheMachinesCode() =>
        Assert.AreEqual("27", new BoardCheck { Board = "apricot", SimulatedFaults = ["dead:pic"] }.Diagnose("sim").ErrorCode);

    [TestMethod]
    public void DiagnoseRunsAGivenImageAsTheCommandDoes() => Assert.AreEqual(
        Tool.Run("diagnose", "--board", "acorn-system5", "--rom", "test-rom", "--bridge", "sim", "--json").Out,
        new BoardCheck { Board = "acorn-system5", Roms = ["test-rom"] }.Diagnose("sim").ToJson());

    [TestMethod]
    public void ACpuAloneHasNothingToTest() => Assert.Contains(
        "nothing to test", Assert.ThrowsExactly<ArgumentException>(() => new BoardCheck { Cpu = "z80" }.Test("sim")).Message);

    [TestMethod]
    public void BadInputThrowsAndABrokenRigIsAVerdict()
    {
        using Scratch scratch = new();
        Assert.Contains(
            "missing.sr",
            Assert.ThrowsExactly<ArgumentException>(() => new BoardCheck { Cpu = "z80" }.Verify("missing.sr")).Message);
        Assert.AreEqual(
            CheckVerdict.Error, new BoardCheck { Board = "apricot" }.Test($"serial:{scratch.PathOf("no-port")}").Verdict);
    }

    [TestMethod]
    public void TheExampleInTheManualIsTheOneThatRuns() =>
        Assert.Contains(
            File.ReadAllText(Repository.PathOf("tests/Rig/Library/BenchExample.cs")),
            File.ReadAllText(Repository.PathOf("docs/library.md")));
}

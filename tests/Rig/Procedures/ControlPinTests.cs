using Hil.Bridge;

namespace Hil.Tests.Rig.Procedures;

[TestClass]
public sealed class ControlPinTests
{
    [TestMethod]
    [DataRow("acorn-system5", "stuck:SYNC=0", "SYNC")]
    [DataRow("acorn-system5", "open:RDY", "RDY")]
    [DataRow("pied-piper", "stuck:NMI=1", "NMI")]
    [DataRow("pied-piper", "open:HALT", "HALT")]
    [DataRow("pied-piper", "stuck:MREQ=0", "MREQ")]
    [DataRow("apricot", "stuck:READY=1", "READY")]
    [DataRow("apricot", "stuck:S2=0", "S2")]
    public void ABadControlPinIsTheOnlySuspect(string board, string fault, string name) =>
        Assert.AreEqual(name, Suspects(board, fault));

    [TestMethod]
    public void APinThatSpoilsNoCycleHidesNoOtherFault() =>
        Assert.AreEqual("via SYNC", Suspects("acorn-system5", "stuck:SYNC=1", "dead:via"));

    [TestMethod]
    public void APodWithoutItsMultiplexerIsNotBelieved()
    {
        Assert.IsFalse(ControlLevels.Take((_, driven, charge) => driven ?? charge).IsFitted);
        Assert.IsFalse(ControlLevels.Take((_, _, _) => true).IsFitted);
    }

    private static string Suspects(string board, params string[] faults)
    {
        string[] options = [.. faults.SelectMany(fault => new[] { "--fault", fault })];
        ToolResult result = Tool.Run(["test", "--board", board, "--bridge", "sim", "--quick", "--json", .. options]).Fails();
        return string.Join(' ', result.Json.GetProperty("suspects").EnumerateArray().Select(suspect => suspect.Text("name")));
    }
}

namespace Hil.Tests.Rig.Procedures.Diagnostics;

[TestClass]
public sealed class AttendedDiagnosisTests
{
    [TestMethod]
    [DataRow("acorn-system5", "keys")]
    [DataRow("pied-piper", "reset-button")]
    [DataRow("apricot", "tone")]
    public void AHealthyMachinePasses(string board, string check) =>
        Assert.Contains($"\"{check}\"", Diagnose(board, "sim").Passes().Json.GetProperty("checks").GetRawText());

    [TestMethod]
    [DataRow("acorn-system5", "dead:keyboard", "keyboard")]
    [DataRow("pied-piper", "stuck:RESET=1", "RESET")]
    [DataRow("apricot", "stuck:RESET=0", "RESET")]
    public void WhatNoCycleShowsIsNamed(string board, string fault, string name) =>
        Diagnose(board, "sim", "", "--fault", fault).Fails().Suspects(name);

    // A replay asks the user, as a real pod does.
    [TestMethod]
    public void OnlyWhatTheUserVouchesForIsBlamed()
    {
        using Scratch scratch = new();
        string path = scratch.PathOf("run.txt");
        Diagnose("pied-piper", "sim", "", "--fault", "stuck:RESET=1", "--record", path).Fails();
        Assert.Contains("Did you press it?", Diagnose("pied-piper", $"replay:{path}", " Yes\n").Fails().Error);
        Assert.Contains("it was not pressed", Diagnose("pied-piper", $"replay:{path}", "n\n").Passes().Out);
        Assert.Contains("no answer, so perhaps it was not pressed", Diagnose("pied-piper", $"replay:{path}").Passes().Out);
    }

    private static ToolResult Diagnose(string board, string bridge, string typed = "", params string[] more) => Tool.Pipe(
        System.Text.Encoding.ASCII.GetBytes(typed),
        ["diagnose", "--board", board, "--bridge", bridge, "--quick", "--attended", "--json", .. more]);
}

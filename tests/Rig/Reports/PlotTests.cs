using Hil.Tests.Rig.Lockstep;

namespace Hil.Tests.Rig.Reports;

[TestClass]
public sealed class PlotTests
{
    [TestMethod]
    public void TheDefaultPlotShowsTheFirstDivergenceUnderItsInstruction()
    {
        string[] texts = Draw(SmallBoard.Record(24e6, "ram:0010.6=1"));
        Assert.Contains("FF36 INC $10", texts);
        Assert.Contains("0010", texts);
        Assert.Contains("D6", texts);
        Assert.IsTrue(texts.Any(text => text.StartsWith("wrong data read from 0010 (ram): expected", StringComparison.Ordinal)));
    }

    [TestMethod]
    public void AnyStretchCanBeChosen()
    {
        Recording recording = SmallBoard.Record();
        Assert.Contains("9,000", Draw(recording, "--at", "9000"));
        Assert.Contains("20,000", Draw(recording, "--from", "0", "--to", "99999"));
    }

    [TestMethod]
    public void AChannelsNameStaysText()
    {
        using Scratch scratch = new();
        string capture = scratch.Write("c.csv", "<b>&x,clk\n0,1\n1,0\n0,1\n");
        Tool.Run("plot", capture, "-o", scratch.PathOf("p.svg")).Succeeds();
        Assert.Contains("<b>&x", Recording.Labels(scratch.PathOf("p.svg")));
    }

    private static string[] Draw(Recording recording, params string[] options) =>
        recording.Plot([.. SmallBoard.Options, .. options]);
}

using System.Diagnostics;
using System.Text.Json;
using Hil.Rig.Captures;

namespace Hil.Tests.Rig.Captures;

[TestClass]
public sealed class CaptureCommandTests
{
    private static readonly string Example = Repository.PathOf("fixtures/captures/sigrok.csv");

    [TestMethod]
    public void InfoCountsEachChannelsActivity()
    {
        byte[] samples = [2, 2, 3, 3, 3, 2, 2, 2, 2, 3];
        JsonElement info = Tool.Pipe(samples, "info", "-", "--width", "8", "--rate", "2MHz", "--json").Json;
        JsonElement first = info.GetProperty("channels")[0];
        Assert.AreEqual((1, 10, 2e6), (info.GetProperty("schema").GetInt32(), info.GetProperty("samples").GetInt32(),
            info.GetProperty("rate").GetDouble()));
        Assert.AreEqual((3, 4, 3), (first.GetProperty("edges").GetInt32(), first.GetProperty("highSamples").GetInt32(),
            first.GetProperty("shortestPulse").GetInt32()));

        ToolResult text = Tool.Pipe(samples, "info", "-", "--width", "8");
        Assert.Contains("not stated", text.Lines[1]);
        Assert.EndsWith("always high", text.Lines[6]);
    }

    [TestMethod]
    public void ConvertKeepsTheCaptureAndNeverItsInput()
    {
        using Scratch scratch = new();
        string output = scratch.PathOf("out.VCD");
        Assert.AreEqual(0, Tool.Run("convert", Example, output).Status);
        SampleSet.Of(Example).AssertSame(SampleSet.Of(output));

        File.CreateSymbolicLink(scratch.PathOf("link.vcd"), output);
        Assert.Contains("inputs are never changed", Tool.Run("convert", output, scratch.PathOf("link.vcd")).Error);
    }

    [TestMethod]
    [DataRow("out.txt", "", "End the name in .sr")]
    [DataRow("absent/out.sr", "", "does not exist")]
    [DataRow("out.sr", "fast", "--rate fast")]
    public void BadUsageIsExplained(string output, string rate, string expected)
    {
        using Scratch scratch = new();
        ToolResult result =
            Tool.Run(["convert", Example, scratch.PathOf(output), .. rate == "" ? (string[])[] : ["--rate", rate]]);
        Assert.AreEqual(2, result.Status);
        Assert.Contains(expected, result.Error);
        Assert.IsEmpty(Directory.GetFileSystemEntries(scratch.Folder));
    }

    [TestMethod]
    public void AFailedConversionLeavesTheOldOutput()
    {
        using Scratch scratch = new();
        string input = scratch.Write("in.csv", $"a,b\n{string.Concat(Enumerable.Repeat("0,1\n", 400_000))}0,?\n");
        string output = scratch.Write("out.csv", "old");
        Assert.Contains("line 400002, column 2", Tool.Run("convert", input, output).Error);
        Assert.AreEqual("old", File.ReadAllText(output));
        Assert.HasCount(2, Directory.GetFiles(scratch.Folder));
    }

    [TestMethod]
    public void TerminationLeavesNoFile()
    {
        using Scratch scratch = new();
        string[] arguments =
            [Path.Combine(AppContext.BaseDirectory, "hil.dll"), "convert", "-", scratch.PathOf("out.sr"), "--width", "8"];
        using Process tool = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardInput = true })!;

        // This is more than a pipe holds, so once it is written the tool has begun its output.
        tool.StandardInput.BaseStream.Write(new byte[4 << 20]);
        Assert.HasCount(1, Directory.GetFiles(scratch.Folder));
        using Process signal = Process.Start("sh", ["-c", $"kill -TERM {tool.Id}"]);
        tool.WaitForExit();
        Assert.IsEmpty(Directory.GetFiles(scratch.Folder));
    }

    [TestMethod]
    [DataRow(".sr")]
    [DataRow(".vcd")]
    [DataRow(".csv")]
    public void ReadingAllocatesNothingForEachSample(string extension)
    {
        using Scratch scratch = new();
        using Capture capture =
            CaptureReader.Open(SampleSet.Random(9, 150_000, 24e6).Save(scratch.PathOf($"long{extension}")), new(), Stream.Null);
        byte[] units = new byte[4096];
        long samples = capture.Read(units), before = GC.GetAllocatedBytesForCurrentThread();
        for (int count; (count = capture.Read(units)) > 0;)
        {
            samples += count;
        }

        Assert.IsLessThan(20_000, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.AreEqual(150_000, samples);
    }
}

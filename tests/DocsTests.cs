using System.Text.RegularExpressions;
using Hil.Bridge;

namespace Hil.Tests;

[TestClass]
public sealed partial class DocsTests
{
    // The Mega 2560's header numbers for each port's bits, from its schematic.
    private static readonly string[] HeaderPins =
    [
        "22 23 24 25 26 27 28 29",
        "53 52 51 50 10 11 12 13",
        "37 36 35 34 33 32 31 30",
        "21 20 19 18 - - - 38",
        "0 1 - 5 2 3 - -",
        "A0 A1 A2 A3 A4 A5 A6 A7",
        "41 40 39 - - 4 - -",
        "17 16 - 6 7 8 9 -",
        "15 14 - - - - - -",
        "A8 A9 A10 A11 A12 A13 A14 A15",
        "49 48 47 46 45 44 43 42",
    ];

    public static IEnumerable<string> Pages => Directory.GetFiles(Repository.PathOf("docs"), "*.md")
        .Select(path => $"docs/{Path.GetFileName(path)}").Append("README.md");

    /// <summary>
    /// In a console block, each line after <c>$ </c> is run, and every line under it must appear in what it prints. A command
    /// may judge a board to have failed only if the page shows that.
    /// </summary>
    [TestMethod]
    [DynamicData(nameof(Pages))]
    public void ThePagesLinksLeadSomewhereAndItsCommandsPrintWhatItShows(string page)
    {
        string text = File.ReadAllText(Repository.PathOf(page));
        foreach (string target in Link().Matches(text).Select(link => link.Groups[1].Value))
        {
            Assert.IsTrue(Path.Exists(Path.Combine(Path.GetDirectoryName(Repository.PathOf(page))!, target)), target);
        }

        using Scratch scratch = new();
        Directory.CreateSymbolicLink(scratch.PathOf("fixtures"), Repository.PathOf("fixtures"));
        IEnumerable<string> examples =
            ConsoleBlock().Matches(text).SelectMany(block => $"\n{block.Groups[1].Value}".Split("\n$ ").Skip(1));
        foreach (string[] example in examples.Select(one => one.Split('\n')))
        {
            (string command, string[] shown) = (example[0], [.. example[1..].Where(line => line.Trim() != "...")]);
            ToolResult result =
                Shell.Run(scratch.Folder, $"hil() {{ dotnet '{AppContext.BaseDirectory}hil.dll' \"$@\"; }}; {command}");
            int status = shown.Any(line => line.StartsWith("FAIL", StringComparison.Ordinal)) ? 1 : 0;
            Assert.AreEqual(status, result.Status, $"{command}\n{result}");
            Array.ForEach(shown, line => Assert.Contains(line.Trim(), result.Out, command));
        }
    }

    [TestMethod]
    public void TheSmallBoardShownIsTheFixture() =>
        Assert.Contains(
            File.ReadAllText(Repository.PathOf("fixtures/boards/trainer.yaml")),
            File.ReadAllText(Repository.PathOf("docs/board-files.md")));

    [TestMethod]
    public void TheWiringGuideHasTheFirmwaresPinsAndTheGluesPinouts()
    {
        string guide = File.ReadAllText(Repository.PathOf("docs/bridge-wiring.md"));
        foreach (PodPort port in Enum.GetValues<PodPort>().Except([PodPort.ControlPort]))
        {
            Assert.Contains($"| {port.ToString()[..^4]} | {HeaderPins[(int)port >> 4]} |", guide);
        }

        foreach (PodPin pin in Enum.GetValues<PodPin>())
        {
            Assert.Contains($"| {pin.ToString()[..^3]} | {HeaderPins[(int)pin >> 4].Split(' ')[(int)pin & 7]} |", guide);
        }

        foreach (string[] lines in ((string[])["pod-6502", "pod-z80", "pod-8086"]).Select(name => Shipped.Text(name).Split('\n')))
        {
            Assert.Contains(
                $"`{string.Join(' ', $"{lines[3]} {lines[4]}".Split(' ', StringSplitOptions.RemoveEmptyEntries))}`", guide);
        }
    }

    [GeneratedRegex(@"\]\(([^)#:]+)(?:#[^)]*)?\)")]
    private static partial Regex Link();

    [GeneratedRegex("```console\n(.*?)\n```", RegexOptions.Singleline)]
    private static partial Regex ConsoleBlock();
}

using System.Xml.Linq;
using Hil.Tests.Rig.Lockstep;

namespace Hil.Tests.Rig.Reports;

[TestClass]
public sealed class ReportTests
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    [TestMethod]
    public void InABrowserItZoomsPansJumpsAndAsksForNothing()
    {
        using Scratch scratch = new();
        string page = scratch.PathOf("report.html");
        ToolResult result = SmallBoard.Record(24e6, "ram:0010.6=1")
            .Verify([.. SmallBoard.Options, "--report", page, "--notes", $"</script>{Markup}"]).Fails();
        Assert.IsLessThan(5_000_000, new FileInfo(page).Length);

        using Browser browser = new(page);
        (double From, double To) View() =>
            (double.Parse(browser.Evaluate("waveform.dataset.from")), double.Parse(browser.Evaluate("waveform.dataset.to")));
        long Sample(int index) => result.Json.GetProperty("divergences")[index].GetProperty("sample").GetInt64();
        Assert.StartsWith("FAIL", browser.Evaluate("document.body.innerText"));
        Assert.Contains("ram, bit 6", browser.Evaluate("document.querySelector('ol').innerText"));
        Assert.Contains("FF36 INC $10", browser.Evaluate("waveform.textContent"));
        (double from, double to) = View();
        Assert.IsInRange(from, to, Sample(0));

        browser.Evaluate("document.getElementById('zoom-in').click()");
        Assert.AreEqual((to - from) / 2, View().To - View().From, 0.01);
        (from, to) = View();
        double y = double.Parse(browser.Evaluate("waveform.getBoundingClientRect().top + 100"));
        foreach ((string type, int x) in new[] { ("mousePressed", 700), ("mouseMoved", 400), ("mouseReleased", 400) })
        {
            browser.Call("Input.dispatchMouseEvent", new { type, x, y, button = "left" });
        }

        Assert.IsGreaterThan(from, View().From);
        browser.Evaluate("document.querySelector('[data-finding=\"3\"]').click()");
        Assert.IsInRange(View().From, View().To, Sample(3));
        Assert.IsGreaterThan(Sample(0), View().From);

        Assert.Contains($"</script>{Markup}", browser.Evaluate("document.querySelector('dl').innerText"));
        AssertLoadedNothing(browser);
    }

    [TestMethod]
    public void AChannelsNameIsShownAsText()
    {
        using Scratch scratch = new();
        string capture = scratch.Write(
            "c.csv", $"{Markup},clk\n{string.Concat(Enumerable.Range(0, 4000).Select(i => $"{i / 40 % 2},{i / 10 % 2}\n"))}");
        Tool.Run("timing", capture, "--rate", "20MHz", "--report", scratch.PathOf("r.html"));
        using Browser browser = new(scratch.PathOf("r.html"));
        Assert.Contains(Markup, browser.Evaluate("waveform.textContent"));
        Assert.Contains(Markup, browser.Evaluate("document.querySelector('table').innerText"));
        Assert.AreEqual("0", browser.Evaluate("document.images.length"));
        AssertLoadedNothing(browser);
    }

    [TestMethod]
    public void JUnitAndTheRamMapCarryTheSameResult()
    {
        using Scratch scratch = new();
        Tool.Run(
            "test", "--board", "acorn-system5", "--bridge", "sim", "--fault", "ram:2345.3=0", "--json",
            "--junit", scratch.PathOf("r.xml"), "--ram-map", scratch.PathOf("map.svg"), "--operator", $"{Markup}\a\uFFFE")
            .Fails();
        XDocument junit = XDocument.Load(scratch.PathOf("r.xml"));
        Assert.AreEqual($"{junit.Descendants("failure").Count()}", junit.Root!.Attribute("failures")!.Value);
        Assert.StartsWith("dram, bit 3", junit.Descendants("failure").First().Value);
        Assert.Contains(
            property => property.Attribute("value")!.Value.StartsWith(Markup, StringComparison.Ordinal),
            junit.Descendants("property"));
        Assert.Contains("2345", XDocument.Load(scratch.PathOf("map.svg")).Root!.Value);
    }

    private static void AssertLoadedNothing(Browser browser)
    {
        string?[] urls =
        [
            .. browser.Events.Where(one => one.Text("method") == "Network.requestWillBeSent")
                .Select(one => one.GetProperty("params").GetProperty("request").Text("url")),
        ];
        Assert.EndsWith(".html", urls.Single(url => !url!.StartsWith("data:", StringComparison.Ordinal))!);
    }
}

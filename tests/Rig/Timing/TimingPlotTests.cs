using Hil.Models.Cpus;

namespace Hil.Tests.Rig.Timing;

[TestClass]
public sealed class TimingPlotTests
{
    private static readonly Recording LateAddress = BoardTimingTests.Late(Mos6502Pins.Address, 20);

    [TestMethod]
    [DataRow(0UL)]
    [DataRow(Mos6502Pins.Data)]
    public void ThePlotGoesToAViolationAndShowsIntervalsWithTheirLimits(ulong leftOut)
    {
        string[] texts = Draw(LateAddress.Without(leftOut));
        Assert.Contains("FAIL address-valid 280 ns ±10 ns (at most 225 ns)", texts);
        Assert.Contains("clock-high 500 ns ±10 ns (at least 460 ns)", texts);
    }

    [TestMethod]
    public void AHistogramShowsAMeasurementAgainstItsLimit()
    {
        string[] texts = Draw(LateAddress, "--histogram", "address-valid");
        Assert.Contains("max 225 ns", texts);
        Assert.Contains("FAIL: 280 ns +/- 10 ns, against at most 225 ns", texts);
        LateAddress.Run("plot", "--cpu", "6502", "--rate", "100MHz", "-o", "p.svg", "--histogram", "hsync")
            .IsRefused("hsync", "clock-high");
    }

    [TestMethod]
    public void AReportOfTimingNeedsNoDataBus()
    {
        using Scratch scratch = new();
        LateAddress.Without(Mos6502Pins.Data)
            .Run("timing", "--cpu", "6502", "--rate", "100MHz", "--json", "--report", scratch.PathOf("r.html")).Fails();
        Assert.Contains("address-valid, worst case", File.ReadAllText(scratch.PathOf("r.html")));
    }

    private static string[] Draw(Recording recording, params string[] options) =>
        recording.Plot(["--cpu", "6502", "--grade", "1MHz", "--rate", "100MHz", .. options]);
}

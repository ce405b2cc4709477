using Hil.Rig.Pins;

namespace Hil.Rig.Lockstep;

/// <summary>
/// The CPU clock's period, from bus cycles alone: they are a whole number of clocks apart, and four at the least.
/// </summary>
internal sealed class ClockEstimate(ulong lines, bool onRelease)
{
    private const int EnoughCycles = 24;
    private const int ShortestCycle = 4, LongestShortestCycle = 8;
    private const double FewestClocksActive = 1.5, UsualClocksActive = 2.3;

    private bool settled;

    /// <summary>In samples; 1 until the bus has moved.</summary>
    public double Period { get; private set; } = 1;

    /// <summary>Looks ahead from each block in which the lines move, until it has seen enough cycles.</summary>
    public void Consider(PinStream pins)
    {
        if (!settled && Edges(pins.Block, onRelease).Count > 0)
        {
            ReadOnlySpan<ulong> stretch = pins.View(pins.Start, 1 << 16);
            (Period, settled) = (Measure(stretch), Edges(stretch, onRelease).Count >= EnoughCycles);
        }
    }

    public double Measure(ReadOnlySpan<ulong> pins)
    {
        List<int> edges = Edges(pins, onRelease);
        return Fit(edges, onRelease ? double.PositiveInfinity : UsualPulse(edges, Edges(pins, atRelease: true)));
    }

    private static double UsualPulse(List<int> starts, List<int> ends)
    {
        int skipped = starts.Count > 0 && ends.Count > 0 && ends[0] < starts[0] ? 1 : 0;
        List<int> widths = [.. starts.Zip(ends.Skip(skipped), (start, end) => end - start)];
        widths.Sort();
        return widths.Count == 0 ? double.PositiveInfinity : widths[widths.Count / 2];
    }

    /// <param name="pulse">Samples for which the status is active in a cycle.</param>
    private static double Fit(List<int> edges, double pulse)
    {
        List<int> intervals = [.. edges.Zip(edges.Skip(1), (first, second) => second - first).Order()];
        if (intervals.Count == 0)
        {
            return 1;
        }

        // A glitch makes a short interval of its own, so the very shortest are not trusted.
        int low = intervals[intervals.Count / 16];
        double shortest = intervals.Where(interval => interval >= low - (low / 8) && interval <= low + (low / 8)).Average();

        // In a string instruction no two cycles are back to back, and only the width of the status shows that.
        if (shortest / ShortestCycle > pulse / FewestClocksActive)
        {
            return Math.Max(1, shortest / Math.Round(shortest * UsualClocksActive / pulse));
        }

        int[] near = [.. intervals.Where(interval => interval >= low && interval <= 3 * low)];
        for (int clocks = ShortestCycle; clocks <= LongestShortestCycle; clocks++)
        {
            double period = shortest / clocks, tolerance = Math.Max(1, period / 8);
            if (near.Count(interval => Math.Abs(Math.IEEERemainder(interval, period)) > tolerance) <= near.Length / 16)
            {
                return Math.Max(1, period);
            }
        }

        return Math.Max(1, shortest / ShortestCycle);
    }

    /// <summary>The samples at which the lines return to all high, or else leave it.</summary>
    private List<int> Edges(ReadOnlySpan<ulong> pins, bool atRelease)
    {
        List<int> edges = [];
        foreach (int i in new PinEdges(pins, lines))
        {
            if (((pins[i] & lines) == lines) == atRelease && ((pins[i - 1] & lines) == lines) != atRelease)
            {
                edges.Add(i);
            }
        }

        return edges;
    }
}

using System.Runtime.InteropServices;
using Hil.Rig.Pins;
using static Hil.Models.Cpus.Z80Pins;

namespace Hil.Rig.Lockstep;

internal enum Z80Clocking
{
    /// <summary>One sample a T-state, as CLK rises, so it shows the second half of the state.</summary>
    RisingEdge,

    /// <summary>One sample a T-state, as CLK falls, so it shows the first half.</summary>
    FallingEdge,

    /// <summary>Free-running, with CLK among the channels.</summary>
    ClockChannel,

    /// <summary>Free-running without CLK: T-states are estimated from the distances between strobes.</summary>
    StrobesOnly,
}

/// <summary>How a capture's samples relate to a Z80's T-states.</summary>
/// <param name="Period">Samples in a T-state.</param>
internal readonly record struct Z80Timebase(Z80Clocking Clocking, double Period)
{
    public bool IsFreeRunning => Clocking >= Z80Clocking.ClockChannel;

    /// <summary>What passes for one sample a T-state drifts against the strobes, so the analyser was running free.</summary>
    public bool Drifts { get; init; }

    /// <summary>WR can be as short as one T-state, and three samples are the fewest that place its edges.</summary>
    public bool IsUndersampled => IsFreeRunning ? Period < 2.95 : Drifts;

    /// <summary>Null if the stretch has neither a fetch nor a clock to go by.</summary>
    public static Z80Timebase? Measure(ReadOnlySpan<ulong> pins, ulong present)
    {
        // The strobes come first: a clock that also clocks the analyser is sampled on its own edge, and may flicker.
        List<ReadPulse> reads = FindReads(pins, present);
        Z80Timebase? rough = FromRefresh(reads) ?? FromFetches(reads);
        return rough is { IsFreeRunning: false } perState ? perState with { Drifts = ShapesVary(reads) }
            : ClockPeriod(pins, reads.Count) is { } period ? new(Z80Clocking.ClockChannel, period)
            : rough is { } estimate ? estimate with { Period = Refine(reads, Refine(reads, estimate.Period, 4), 12) }
            : null;
    }

    private static List<ReadPulse> FindReads(ReadOnlySpan<ulong> pins, ulong present)
    {
        List<ReadPulse> reads = [];
        ReadPulse? open = null;
        foreach (int i in new PinEdges(pins, present & (Rd | Wr | Iorq | Mreq)))
        {
            ulong fell = pins[i - 1] & ~pins[i] & present, rose = ~pins[i - 1] & pins[i] & present;
            if ((fell & (Rd | Wr | Iorq)) != 0 && open is { End: > 0 })
            {
                open.Next = i;
                reads.Add(open);
                open = null;
            }

            if ((fell & Rd) != 0)
            {
                open = new ReadPulse { Start = i, M1Led = (~pins[i - 1] & present & M1) != 0 };
            }
            else if ((rose & Rd) != 0 && open is not null)
            {
                open.End = i;
                open.IsFetch = (present & M1) == 0 ? null : (pins[(open.Start + i) / 2] & M1) == 0;
            }
            else if ((rose & Mreq) != 0 && open is { End: > 0 })
            {
                open.RefreshEnd = i;
            }
        }

        return reads;
    }

    // From the end of a fetch's RD to the end of its refresh MREQ is a state and a half, whatever the waits and the opcode.
    private static Z80Timebase? FromRefresh(List<ReadPulse> reads)
    {
        List<int> spans = Sorted(reads.FindAll(read => read.IsFetch != false && read.RefreshEnd > 0), read => read.Refresh);
        if (spans.Count == 0)
        {
            return null;
        }

        // Without M1, a plain read whose MREQ lags RD adds a short span; at least one read in five is a fetch.
        int typical = spans[spans.Count * 17 / 20];
        return typical switch
        {
            1 => new(Z80Clocking.RisingEdge, 1),
            2 => new(Z80Clocking.FallingEdge, 1),
            _ => new(Z80Clocking.StrobesOnly, MeanOf(spans, above: 0.6 * typical, most: typical + 1) / 1.5),
        };
    }

    // A fetch's RD lasts 1.5 states and the next strobe comes 2.5 later. Waits lengthen only one, and idle states the other.
    private static Z80Timebase? FromFetches(List<ReadPulse> reads)
    {
        List<ReadPulse> fetches = reads.FindAll(read => read.IsFetch == true);
        if (fetches.Count == 0)
        {
            return null;
        }

        double Shortest(Func<ReadPulse, int> length)
        {
            List<int> lengths = Sorted(fetches, length);
            return MeanOf(lengths, above: -1, most: lengths[lengths.Count / 8] * 1.34);
        }

        double period = Math.Min(Shortest(read => read.End - read.Start) / 1.5, Shortest(read => read.Next - read.End) / 2.5);
        return period >= 1.5 ? new(Z80Clocking.StrobesOnly, period)
            : new(fetches.Count(read => read.M1Led) * 2 > fetches.Count ? Z80Clocking.FallingEdge : Z80Clocking.RisingEdge, 1);
    }

    // An analyser in step with the CPU sees every fetch begin and end alike.
    private static bool ShapesVary(List<ReadPulse> reads)
    {
        List<int> shapes = Sorted(
            reads.FindAll(read => read.IsFetch ?? read.RefreshEnd > 0),
            read => (2 * Math.Max(0, read.Refresh)) + (read.M1Led ? 1 : 0));

        // A shape that nearly all have is the median too.
        return shapes.FindAll(shape => shape == shapes[shapes.Count / 2]).Count < 0.95 * shapes.Count;
    }

    // Reads start a whole number of states apart.
    private static double Refine(List<ReadPulse> reads, double period, int mostStates)
    {
        double samples = 0, states = 0;
        for (int i = 1; i < reads.Count; i++)
        {
            int distance = reads[i].Start - reads[i - 1].Start;
            if (Math.Round(distance / period) is >= 3 and var whole && whole <= mostStates)
            {
                (samples, states) = (samples + distance, states + whole);
            }
        }

        return states > 0 ? samples / states : period;
    }

    // Some boards stretch the clock, so long periods are left out.
    private static double? ClockPeriod(ReadOnlySpan<ulong> pins, int reads)
    {
        List<int> periods = [];
        int lastRise = 0;
        foreach (int i in new PinEdges(pins, Clock))
        {
            if ((pins[i] & Clock) != 0)
            {
                periods.Add(i - lastRise);
                lastRise = i;
            }
        }

        if (periods.Count < Math.Max(4, 2 * reads))
        {
            return null;
        }

        periods.RemoveAt(0);
        Sort(periods);
        return MeanOf(periods, above: -1, most: 1.5 * periods[periods.Count / 2]);
    }

    private static List<int> Sorted(List<ReadPulse> reads, Func<ReadPulse, int> measure)
    {
        List<int> values = new(reads.Count);
        reads.ForEach(read => values.Add(measure(read)));
        Sort(values);
        return values;
    }

    // Each trial of the diagnosis measures anew, and the lengths are nearly always short enough to be sorted by counting.
    private static void Sort(List<int> values)
    {
        int[] counts = new int[256];
        foreach (int value in values)
        {
            if ((uint)value >= counts.Length)
            {
                values.Sort();
                return;
            }

            counts[value]++;
        }

        for (int value = 0, at = 0; at < values.Count; at += counts[value++])
        {
            CollectionsMarshal.AsSpan(values).Slice(at, counts[value]).Fill(value);
        }
    }

    private static double MeanOf(List<int> values, double above, double most)
    {
        (long sum, int count) = (0, 0);
        foreach (int value in values)
        {
            if (value > above && value <= most)
            {
                (sum, count) = (sum + value, count + 1);
            }
        }

        return (double)sum / count;
    }

    private sealed class ReadPulse
    {
        public int Start, End, RefreshEnd, Next;
        public bool M1Led;

        /// <summary>Null without M1.</summary>
        public bool? IsFetch;

        /// <summary>Samples from the end of RD to the end of the next MREQ.</summary>
        public int Refresh => RefreshEnd - End;
    }
}

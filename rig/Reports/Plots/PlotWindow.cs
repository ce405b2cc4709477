using Hil.Models;
using Hil.Rig.Lockstep;

namespace Hil.Rig.Reports.Plots;

/// <summary>Chooses a readable stretch: a couple of dozen bus cycles round a sample, or round the first divergence.</summary>
internal sealed class PlotWindow(long? at) : ITraceSink
{
    private const int CyclesBefore = 14, CyclesAfter = 9;

    private readonly Queue<long> recent = [];
    private long? centre = at;
    private (long From, long To)? opening;
    private (long From, long To)? chosen;
    private int cyclesToGo = CyclesAfter;

    /// <summary>Neither a sample nor a divergence said where to look.</summary>
    public bool IsAimless => centre is null;

    /// <summary>Runs the lockstep until the stretch is found. With no divergence it is the first instructions.</summary>
    public (long From, long To) Find(LockstepRun run)
    {
        run.Run(_ => chosen is null);
        if (chosen is not null || centre is not { } sample)
        {
            return chosen ?? opening ?? (0, Math.Max(1, run.Pins.End));
        }

        // The capture ended before the cycles after the centre had all come.
        bool wasReached = recent.Count > 0 && recent.Peek() <= sample && cyclesToGo < CyclesAfter;
        return wasReached ? (recent.Peek(), run.Pins.End) : (sample - 100, sample + 100);
    }

    public void Add(in TraceEntry entry, CycleWindow cycles)
    {
        for (long index = entry.FirstCycle; index < entry.EndCycle; index++)
        {
            if (cycles[index].MovesData)
            {
                Skip(cycles[index]);
            }
        }

        opening ??= cycles[entry.FirstCycle + CyclesBefore + CyclesAfter] is { Kind: not CycleKind.End } last
            ? (cycles[entry.FirstCycle].Sample - cycles[entry.FirstCycle].Lead, last.Sample + 1)
            : null;
    }

    public void Skip(in BusCycle cycle)
    {
        recent.Enqueue(cycle.Sample - cycle.Lead);
        if (recent.Count > CyclesBefore + CyclesAfter)
        {
            recent.Dequeue();
        }

        if (cycle.Sample >= centre && --cyclesToGo == 0)
        {
            chosen = (Math.Min(recent.Peek(), centre.Value), cycle.Sample + 1);
        }
    }

    public void Diverge(Divergence divergence) => centre ??= divergence.Sample;
}

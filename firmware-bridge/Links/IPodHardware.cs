namespace Hil.Bridge.Links;

/// <summary>
/// What a pod finds before it drives. In the masks the address counts from bit 0, and an 8-bit CPU's data from bit 16.
/// </summary>
internal sealed record Inspection(PodStatus Status)
{
    public const int DataShift = 16;

    /// <summary>More faulty lines than this is a chip driving the bus.</summary>
    public const int MostFaultyLines = 4;

    /// <summary>0 if the pod cannot measure it.</summary>
    public uint ClockHertz { get; init; }

    public LineBits Lines { get; init; }

    public uint StuckHigh { get; init; }

    public uint StuckLow { get; init; }

    public uint Shorted { get; init; }

    /// <summary>Null unless they were asked for, of a pod that can probe them.</summary>
    public ControlLevels? Controls { get; init; }

    public uint Faulty => StuckHigh | StuckLow | Shorted;

    /// <summary>Fails with the reason, unless the pod has taken the bus.</summary>
    public Inspection Require() => Status == PodStatus.Done ? this : throw new RigException(Pod.Explain(Status), Status);

    /// <summary>Drives each line alone against the rest, and notes which do not follow.</summary>
    /// <param name="sense">Drives a pattern and returns the levels that result.</param>
    public Inspection Survey(uint lines, Func<uint, uint> sense)
    {
        uint Wrong(uint pattern) => (sense(pattern) ^ pattern) & lines;
        uint low = Wrong(lines), high = Wrong(0), free = lines & ~(low | high);
        uint shorted = Enumerable.Range(0, 24).Select(bit => 1u << bit)
            .Where(line => (line & free) != 0 && ((Wrong(line) | Wrong(lines & ~line)) & free) != 0)
            .Aggregate(0u, (mask, line) => mask | line);
        return this with { StuckLow = low, StuckHigh = high, Shorted = shorted };
    }
}

/// <summary>The pins of a pod that the host works itself, a cycle at a time: the simulated board's socket, or GPIO.</summary>
internal interface IPodHardware : IDisposable
{
    PodType Type { get; }

    /// <summary>Its cycles are too slow for dynamic parts.</summary>
    bool IsSlow => false;

    /// <summary>Seconds, by the board's time.</summary>
    double Now { get; }

    /// <summary>Checks the socket, and leaves the lines floating.</summary>
    Inspection Inspect();

    /// <summary>Null if it has no probe.</summary>
    ControlLevels? ProbeControls() => null;

    void Drive(bool keepRefreshing);

    void Float();

    /// <summary>Makes the cycle and returns what was read. A failure is a <see cref="RigException"/> with its status.</summary>
    ushort Cycle(BusOp op);

    /// <summary>The asserted inputs. Those that tell of the past are cleared by asking.</summary>
    LineBits TakeLines();

    void Pause(double seconds);

    /// <summary>Called before each request.</summary>
    void RoundTrip()
    {
    }
}

namespace Hil.Rig.Captures;

/// <summary>Inflates or parses a capture on a second thread, a block ahead of its reader.</summary>
internal sealed class ReadAheadCapture(Capture inner) : Capture
{
    private const int BlockBytes = 1 << 18;

    private byte[] current = new byte[BlockBytes], next = new byte[BlockBytes];
    private Task? reading;
    private int position, count, nextCount;

    public override string Name => inner.Name;

    public override string Format => inner.Format;

    public override IReadOnlyList<Channel> Channels => inner.Channels;

    public override double? Rate => inner.Rate;

    public override int UnitSize { get; } = inner.UnitSize;

    public override IReadOnlyList<long> Gaps => inner.Gaps;

    // A list of its own, because the other thread adds to the inner one at any moment.
    public override List<string> Warnings { get; } = [.. inner.Warnings];

    public override bool LooksWider => inner.LooksWider;

    /// <summary>Raw samples need no work, and are left as they are.</summary>
    public static Capture Around(Capture capture) => capture.Format == "raw" ? capture : new ReadAheadCapture(capture);

    public override int Read(Span<byte> units)
    {
        if (position == count)
        {
            TakeBlock();
        }

        int taken = Math.Min(units.Length / UnitSize, count - position);
        current.AsSpan(position * UnitSize, taken * UnitSize).CopyTo(units);
        position += taken;
        return taken;
    }

    public override void Dispose()
    {
        // The other thread may be waiting on a silent pipe, which must not hold up the end of the run.
        if (reading is { IsCompleted: false } && Task.WaitAny([reading], 100) < 0)
        {
            reading.ContinueWith(_ => inner.Dispose(), TaskScheduler.Default);
        }
        else
        {
            inner.Dispose();
        }
    }

    private void ReadNext() => nextCount = inner.Read(next);

    private void TakeBlock()
    {
        if (reading is null)
        {
            ReadNext();
        }

        reading?.GetAwaiter().GetResult();
        Warnings.AddRange(inner.Warnings[Warnings.Count..]);
        (current, next, position, count) = (next, current, 0, nextCount);
        reading = count > 0 ? Task.Run(ReadNext) : Task.CompletedTask;
    }
}

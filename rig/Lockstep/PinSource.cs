using Hil.Rig.Captures;

namespace Hil.Rig.Lockstep;

/// <summary>Reads a capture as pin words.</summary>
internal sealed class PinSource(Capture capture, Action<ReadOnlySpan<byte>, Span<ulong>> gather)
{
    // As much as a pipe holds, so that a fast one takes few system calls.
    private readonly byte[] units = new byte[1 << 16];
    private readonly int size = capture.UnitSize;
    private int taken;
    private int held;

    public int Read(Span<ulong> pins)
    {
        if (taken == held)
        {
            (taken, held) = (0, capture.Read(units));
        }

        int count = Math.Min(pins.Length, held - taken);
        gather(units.AsSpan(taken * size, count * size), pins[..count]);
        taken += count;
        return count;
    }
}

using System.Runtime.CompilerServices;
using Hil.Models;

namespace Hil.Rig.Lockstep;

/// <summary>Cycles on their way from the decoder to the lockstep, which may be on another thread.</summary>
internal sealed class CycleBuffer
{
    private BusCycle[] cycles = new BusCycle[1024];

    public int Count { get; private set; }

    public ReadOnlySpan<BusCycle> Cycles => cycles.AsSpan(0, Count);

    /// <summary>The slot for the next cycle, to be overwritten whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref BusCycle Add()
    {
        if (Count == cycles.Length)
        {
            Grow();
        }

        return ref cycles[Count++];
    }

    /// <summary>Slots for so many more cycles at least. <see cref="Keep"/> says how many were filled.</summary>
    public Span<BusCycle> Room(int count)
    {
        while (Count + count > cycles.Length)
        {
            Grow();
        }

        return cycles.AsSpan(Count);
    }

    public void Keep(int count) => Count += count;

    public void Clear() => Count = 0;

    private void Grow() => Array.Resize(ref cycles, 2 * cycles.Length);
}

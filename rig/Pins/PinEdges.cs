using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hil.Rig.Pins;

/// <summary>Enumerates the indices of the pin words in which any of some lines differs from the word before.</summary>
internal ref struct PinEdges
{
    private const int Stride = 64;

    private readonly ReadOnlySpan<ulong> pins;
    private readonly ulong lines;

    // A bit for each edge yet to be given, of the stride that starts at this index.
    private ulong pending;
    private int start;

    /// <param name="before">The word before the first.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PinEdges(ReadOnlySpan<ulong> pins, ulong lines, ulong before)
    {
        this.pins = pins;
        this.lines = lines;
        start = 1 - Stride;
        pending = !pins.IsEmpty && ((pins[0] ^ before) & lines) != 0 ? 1UL << (Stride - 1) : 0;
    }

    /// <summary>The first word is no edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PinEdges(ReadOnlySpan<ulong> pins, ulong lines)
        : this(pins, lines, pins.IsEmpty ? 0 : pins[0])
    {
    }

    public int Current { get; private set; }

    public static int Count(ReadOnlySpan<ulong> pins, ulong lines)
    {
        int count = 0;
        for (int i = 0; i < pins.Length; i += Stride)
        {
            count += BitOperations.PopCount(InStride(pins[i..], lines));
        }

        return count;
    }

    /// <summary>Writes the indices, and returns how many.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static int List(ReadOnlySpan<ulong> pins, ulong lines, ulong before, Span<int> indices)
    {
        int count = 0;
        foreach (int index in new PinEdges(pins, lines, before))
        {
            indices[count++] = index;
        }

        return count;
    }

    public readonly PinEdges GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        while (pending == 0)
        {
            if ((start += Stride) >= pins.Length)
            {
                return false;
            }

            pending = InStride(pins[(start - 1)..], lines);
        }

        Current = start + BitOperations.TrailingZeroCount(pending);
        pending &= pending - 1;
        return true;
    }

    /// <summary>Bit 0 compares the first word with the second.</summary>
    private static ulong InStride(ReadOnlySpan<ulong> words, ulong lines)
    {
        ulong edges = 0;
        if (words.Length <= Stride)
        {
            for (int i = 1; i < words.Length; i++)
            {
                edges |= (((words[i] ^ words[i - 1]) & lines) != 0 ? 1UL : 0) << (i - 1);
            }

            return edges;
        }

        ref ulong first = ref MemoryMarshal.GetReference(words);
        Vector256<ulong> watched = Vector256.Create(lines);
        for (int i = 0; i < Stride; i += 16)
        {
            ref ulong at = ref Unsafe.Add(ref first, i);
            edges |= (ulong)(Still(ref at, 0, watched) | (Still(ref at, 4, watched) << 4) | (Still(ref at, 8, watched) << 8)
                | (Still(ref at, 12, watched) << 12)) << i;
        }

        return ~edges;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Still(ref ulong words, nuint index, Vector256<ulong> watched)
    {
        Vector256<ulong> moved = (Vector256.LoadUnsafe(ref words, index) ^ Vector256.LoadUnsafe(ref words, index + 1)) & watched;
        return Vector256.Equals(moved, Vector256<ulong>.Zero).ExtractMostSignificantBits();
    }
}

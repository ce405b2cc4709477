using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hil.Rig.Lockstep;

/// <summary>Fills the span with pin words and returns how many; 0 at the end.</summary>
internal delegate int PinReader(Span<ulong> pins);

/// <summary>A capture as pin words, a block at a time, with a bounded view of the samples before and after the block.</summary>
internal sealed class PinStream
{
    /// <summary>How far outside the block a decoder may look, at least.</summary>
    public const int Reach = 1024;

    public const int LongestExcerpt = 1 << 18;

    private const int BlockSize = 2048;
    private const int History = 3 << 16;

    private readonly ulong[] buffer;
    private PinReader? reader;
    private long bufferStart;
    private int filled;

    public PinStream(PinReader reader)
    {
        this.reader = reader;
        buffer = GC.AllocateUninitializedArray<ulong>(6 * LongestExcerpt);
    }

    public PinStream(ulong[] pins) => (buffer, filled) = (pins, pins.Length);

    /// <summary>The block's first sample.</summary>
    public long Start { get; private set; }

    /// <summary>One past the block's last sample; in the end, the capture's length.</summary>
    public long End { get; private set; }

    public ReadOnlySpan<ulong> Block => buffer.AsSpan((int)(Start - bufferStart), (int)(End - Start));

    public ulong SeenHigh { get; private set; }

    public ulong SeenLow { get; private set; }

    public ulong Moved => SeenHigh & SeenLow;

    /// <summary>The pins at a sample, or at the nearest one in view.</summary>
    public ulong this[long sample]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            long index = sample - bufferStart;
            return buffer[(ulong)index < (ulong)filled ? index : index < 0 ? 0 : filled - 1];
        }
    }

    /// <summary>Whether a sample after the block is in view, and so also whether the capture goes on that far.</summary>
    public bool Holds(long sample) => sample < bufferStart + filled;

    /// <summary>Brings more samples after the block into view. It may move <see cref="Block"/>, so call it first.</summary>
    public void ReadAhead(int count) => ReadUpTo(End + Math.Min(count, LongestExcerpt));

    public bool Advance()
    {
        Start = End;
        ReadUpTo(Start + BlockSize + Reach);
        End = Math.Min(Start + BlockSize, bufferStart + filled);
        NoteLevels(Block);
        return End > Start;
    }

    /// <summary>As much of the stretch as is in view or can be read ahead. It lasts until more is read.</summary>
    public ReadOnlySpan<ulong> View(long from, int count)
    {
        ReadUpTo(Math.Min(from + count, End + LongestExcerpt));
        int first = (int)Math.Clamp(from - bufferStart, 0, filled);
        return buffer.AsSpan(first, Math.Min(count, filled - first));
    }

    private void ReadUpTo(long sample)
    {
        while (reader is not null && bufferStart + filled < sample)
        {
            if (buffer.Length - filled < BlockSize)
            {
                int dropped = (int)(Start - History - bufferStart);
                buffer.AsSpan(dropped, filled - dropped).CopyTo(buffer);
                (bufferStart, filled) = (bufferStart + dropped, filled - dropped);
            }

            int count = reader(buffer.AsSpan(filled, BlockSize));
            filled += count;
            reader = count > 0 ? reader : null;
        }
    }

    private void NoteLevels(ReadOnlySpan<ulong> block)
    {
        ReadOnlySpan<Vector256<ulong>> vectors = MemoryMarshal.Cast<ulong, Vector256<ulong>>(block[..(block.Length & ~7)]);
        Vector256<ulong> any = Vector256<ulong>.Zero, all = Vector256<ulong>.AllBitsSet;
        for (int i = 1; i < vectors.Length; i += 2)
        {
            (any, all) = (any | vectors[i - 1] | vectors[i], all & vectors[i - 1] & vectors[i]);
        }

        SeenHigh |= any[0] | any[1] | any[2] | any[3];
        SeenLow |= ~(all[0] & all[1] & all[2] & all[3]);
        foreach (ulong word in block[(block.Length & ~7)..])
        {
            (SeenHigh, SeenLow) = (SeenHigh | word, SeenLow | ~word);
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Hil.Models;
using Hil.Rig.Captures;

namespace Hil.Rig.Pins;

/// <summary>
/// Turns samples into pin words sixteen at a time. Probes are mostly clipped on in order, so a few masks and shifts move
/// all the channels to their signals' bits.
/// </summary>
internal sealed class PinShifter
{
    private const int AtOnce = 16;

    private readonly int unitSize;
    private readonly ulong inverted;
    private readonly ulong inPlace;
    private readonly Move[] moves;

    // Spreads two samples over two words. Bytes beyond a sample are its neighbour's, which no mask takes.
    private readonly Vector128<byte> spread;

    /// <param name="unitSize">No more than a word.</param>
    public PinShifter(IEnumerable<Connection> connections, int unitSize)
    {
        this.unitSize = unitSize;
        List<Move> found = [];
        foreach ((Signal signal, Channel channel, bool isInverted) in connections)
        {
            inverted |= isInverted ? signal.Mask : 0;
            int distance = signal.Bit - channel.Number;
            if (distance == 0)
            {
                inPlace |= signal.Mask;
            }
            else if (found.Find(move => move.Distance == distance) is { } move)
            {
                move.Channels |= 1UL << channel.Number;
            }
            else
            {
                found.Add(new Move { Distance = distance, Channels = 1UL << channel.Number });
            }
        }

        moves = [.. found];
        const ulong FirstSample = 0x0706050403020100, EachByte = 0x0101010101010101;
        spread = Vector128.Create(FirstSample, FirstSample + (EachByte * (ulong)unitSize)).AsByte();
    }

    public int Shifts => moves.Length;

    /// <summary>Does all but the last few samples, and returns how many.</summary>
    public int Gather(ReadOnlySpan<byte> units, Span<ulong> pins)
    {
        (int size, int done) = (unitSize, 0);
        (Vector256<ulong> unmoved, Vector256<ulong> flip) = (Vector256.Create(inPlace), Vector256.Create(inverted));

        // The last load takes a whole vector from the last sample but one.
        for (; ((done + AtOnce) * size) + Vector128<byte>.Count <= units.Length; done += AtOnce)
        {
            ref byte unit = ref Unsafe.Add(ref MemoryMarshal.GetReference(units), done * size);
            Vector256<ulong> a = Load(ref unit, size, spread), b = Load(ref Unsafe.Add(ref unit, 4 * size), size, spread);
            Vector256<ulong> c = Load(ref Unsafe.Add(ref unit, 8 * size), size, spread);
            Vector256<ulong> d = Load(ref Unsafe.Add(ref unit, 12 * size), size, spread);
            Vector256<ulong> pinsA = a & unmoved, pinsB = b & unmoved, pinsC = c & unmoved, pinsD = d & unmoved;
            foreach (Move move in moves)
            {
                (Vector256<ulong> mask, int by) = (Vector256.Create(move.Channels), move.Distance);
                if (by > 0)
                {
                    (pinsA, pinsB) = (pinsA | ((a & mask) << by), pinsB | ((b & mask) << by));
                    (pinsC, pinsD) = (pinsC | ((c & mask) << by), pinsD | ((d & mask) << by));
                }
                else
                {
                    (pinsA, pinsB) = (pinsA | ((a & mask) >> -by), pinsB | ((b & mask) >> -by));
                    (pinsC, pinsD) = (pinsC | ((c & mask) >> -by), pinsD | ((d & mask) >> -by));
                }
            }

            ref ulong words = ref MemoryMarshal.GetReference(pins.Slice(done, AtOnce));
            (pinsA ^ flip).StoreUnsafe(ref words);
            (pinsB ^ flip).StoreUnsafe(ref words, 4);
            (pinsC ^ flip).StoreUnsafe(ref words, 8);
            (pinsD ^ flip).StoreUnsafe(ref words, 12);
        }

        return done;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> Load(ref byte unit, int size, Vector128<byte> spread) => Vector256.Create(
        Vector128.ShuffleNative(Vector128.LoadUnsafe(ref unit), spread),
        Vector128.ShuffleNative(Vector128.LoadUnsafe(ref unit, (nuint)(2 * size)), spread)).AsUInt64();

    private sealed class Move
    {
        public int Distance;
        public ulong Channels;
    }
}

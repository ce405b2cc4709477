using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hil.Rig.Pins;

/// <summary>
/// Turns samples into pin words with one table for each byte of a sample that carries a signal. Where they are quicker, it
/// uses a <see cref="PinShifter"/>, or one table of every 16-bit sample.
/// </summary>
internal sealed class PinGatherer
{
    private const int LanesPerPass = 3, ShiftsWorthAPass = 6;

    private readonly int unitSize;
    private readonly List<int> offsets = [];
    private readonly ulong[] tables;
    private readonly PinShifter? shifter;
    private readonly ulong[]? ofEverySample;

    public PinGatherer(IReadOnlyCollection<Connection> connections, int unitSize)
    {
        this.unitSize = unitSize;
        foreach (Connection connection in connections)
        {
            int lane = connection.Channel.Number / 8;
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(lane, unitSize);
            if (!offsets.Contains(lane))
            {
                offsets.Add(lane);
            }
        }

        // Spare lanes fill the last pass; their tables are all zero.
        while (offsets.Count == 0 || offsets.Count % LanesPerPass != 0)
        {
            offsets.Add(0);
        }

        tables = new ulong[256 * offsets.Count];
        foreach (Connection connection in connections)
        {
            Span<ulong> table = tables.AsSpan(256 * offsets.IndexOf(connection.Channel.Number / 8), 256);
            for (int value = 0; value < table.Length; value++)
            {
                bool high = ((value >> (connection.Channel.Number % 8)) & 1) != 0;
                table[value] |= high != connection.Inverted ? connection.Signal.Mask : 0;
            }
        }

        shifter = unitSize <= sizeof(ulong) ? new PinShifter(connections, unitSize) : null;
        shifter = shifter?.Shifts <= ShiftsWorthAPass * offsets.Count / LanesPerPass ? shifter : null;
        if (unitSize == sizeof(ushort))
        {
            ushort[] samples = new ushort[1 << 16];
            for (int sample = 0; sample < samples.Length; sample++)
            {
                samples[sample] = (ushort)sample;
            }

            ulong[] words = new ulong[samples.Length];
            Gather(MemoryMarshal.AsBytes(samples.AsSpan()), words);
            ofEverySample = words;
        }
    }

    /// <summary>Gives one word for each sample: a signal's level at the chip is at its bit, and absent signals are 0.</summary>
    public void Gather(ReadOnlySpan<byte> units, Span<ulong> pins)
    {
        int done = ofEverySample is not null ? LookUp(ofEverySample, units, pins) : shifter?.Gather(units, pins) ?? 0;
        pins = pins[done..(units.Length / unitSize)];
        for (int lane = 0; lane < offsets.Count; lane += LanesPerPass)
        {
            GatherThreeLanes(units[(done * unitSize)..], pins, lane, keep: lane == 0 ? 0 : ulong.MaxValue);
        }
    }

    // Unchecked access is safe in both loops: offsets lie within a sample, and no value can index past its table.
    private static int LookUp(ulong[] table, ReadOnlySpan<byte> units, Span<ulong> pins)
    {
        const int AtOnce = 4;
        pins = pins[..((units.Length / sizeof(ushort)) & -AtOnce)];
        ref ushort sample = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<byte, ushort>(units));
        ref ulong words = ref table[0], pin = ref MemoryMarshal.GetReference(pins);
        for (nint i = 0; i < pins.Length; i += AtOnce)
        {
            Unsafe.Add(ref pin, i) = Unsafe.Add(ref words, (nuint)Unsafe.Add(ref sample, i));
            Unsafe.Add(ref pin, i + 1) = Unsafe.Add(ref words, (nuint)Unsafe.Add(ref sample, i + 1));
            Unsafe.Add(ref pin, i + 2) = Unsafe.Add(ref words, (nuint)Unsafe.Add(ref sample, i + 2));
            Unsafe.Add(ref pin, i + 3) = Unsafe.Add(ref words, (nuint)Unsafe.Add(ref sample, i + 3));
        }

        return pins.Length;
    }

    private void GatherThreeLanes(ReadOnlySpan<byte> units, Span<ulong> pins, int lane, ulong keep)
    {
        ref byte unit = ref MemoryMarshal.GetReference(units);
        ref ulong low = ref tables[256 * lane], middle = ref tables[256 * (lane + 1)], high = ref tables[256 * (lane + 2)];
        nint first = offsets[lane], second = offsets[lane + 1], third = offsets[lane + 2], step = unitSize;
        for (int i = 0; i < pins.Length; i++, unit = ref Unsafe.Add(ref unit, step))
        {
            pins[i] = (pins[i] & keep) | Unsafe.Add(ref low, Unsafe.Add(ref unit, first))
                | Unsafe.Add(ref middle, Unsafe.Add(ref unit, second)) | Unsafe.Add(ref high, Unsafe.Add(ref unit, third));
        }
    }
}

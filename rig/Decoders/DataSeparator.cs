using Hil.Models.Media;

namespace Hil.Rig.Decoders;

/// <summary>An ID or data field as it came off the disc.</summary>
/// <param name="Crc">As recorded.</param>
internal sealed record DiscField(long Sample, byte Mark, byte[] Bytes, ushort Crc, bool IsGood);

/// <summary>An ID field, and the data field after it if there was one.</summary>
internal sealed record ReadSector(DiscField Id)
{
    public DiscField? Data { get; set; }

    /// <summary>Of the data, as the ID gives it.</summary>
    public int Size => 128 << (Id.Bytes[3] & 7);
}

/// <summary>Locks on to flux pulses as a disc controller does, finds the address marks, and checks each field's CRC.</summary>
/// <param name="nominal">Samples in half a bit cell, which holds a clock pulse or a data pulse.</param>
internal sealed class DataSeparator(DiscEncoding encoding, double nominal)
{
    public const int MostKept = 4096;

    private const ulong MfmSyncs = 0x4489_4489_4489;

    // A zero byte, then the clock pattern C7.
    private const uint FmClocks = 0xFFFF_AAAA, FmMarkClocks = 0xAAAA_A02A;

    private const int LongestRun = 32;
    private const int MostBytesToData = 64;
    private const double PhaseKept = 0.4, Gain = 0.02, Range = 0.15;

    private readonly List<byte> field = [];
    private readonly double slowest = nominal * (1 + Range), fastest = nominal * (1 - Range);
    private double slot = nominal;
    private double phase;
    private long? lastPulse;
    private ulong slots;
    private int slotsInByte;
    private int wanted;
    private long fieldStart;
    private long slotCount;
    private long idEnd;
    private (long Samples, long Slots) timed;
    private long slotsAtStart;
    private ReadSector? open;

    public DiscEncoding Encoding => encoding;

    /// <summary>The first <see cref="MostKept"/>.</summary>
    public List<ReadSector> Sectors { get; } = [];

    public long Ids { get; private set; }

    public long GoodCrcs { get; private set; }

    public long BadCrcs { get; private set; }

    /// <summary>Samples in a bit cell, over the good fields.</summary>
    public double Cell => timed.Slots > 0 ? 2.0 * timed.Samples / timed.Slots : 2 * slot;

    /// <summary>Drops what is half read, as when the recording pauses or the drive is deselected.</summary>
    public void Interrupt() => (lastPulse, wanted, slots, open, phase) = (null, 0, 0, null, 0);

    public void Pulse(long sample)
    {
        if (lastPulse is not { } last || sample - last > 16 * LongestRun * slot)
        {
            Interrupt();
            lastPulse = sample;
            return;
        }

        double distance = sample - last + phase;
        int count = (int)Math.Round(distance / slot);
        if (count == 0)
        {
            return;
        }

        double error = distance - (count * slot);
        (lastPulse, phase) = (sample, error * PhaseKept);
        slot = count > LongestRun ? slot : Math.Clamp(slot + (Gain * error / count), fastest, slowest);
        for (int left = count - 1; left >= 0; left--)
        {
            Shift(left == 0, sample - (long)(left * slot));
        }
    }

    private static byte DataOf(ulong slots)
    {
        int value = 0;
        for (int bit = 0; bit < 8; bit++)
        {
            value |= (int)((slots >> (2 * bit)) & 1) << bit;
        }

        return (byte)value;
    }

    private void Shift(bool pulse, long sample)
    {
        (slots, slotCount) = ((slots << 1) | (pulse ? 1UL : 0), slotCount + 1);
        if (wanted > 0 && ++slotsInByte % 16 == 0)
        {
            field.Add(DataOf(slots));
            if (field.Count == wanted)
            {
                EndField(sample);
            }
        }
        else if (wanted == 0
            && (encoding == DiscEncoding.Mfm ? slots >> 16 == MfmSyncs : ((uint)slots & FmClocks) == FmMarkClocks))
        {
            BeginField(DataOf(slots), sample);
        }
    }

    // A data field has no length of its own, so one with no good ID just before it cannot be read.
    private void BeginField(byte mark, long sample)
    {
        bool isData = mark is >= Track.DeletedDataMark and <= Track.DataMark && slotCount - idEnd <= 16 * MostBytesToData;
        wanted = mark == Track.IdMark ? IdField.Length : isData && open is { Id.IsGood: true } ? 3 + open.Size : 0;
        (fieldStart, slotsAtStart, slotsInByte) = (sample, slotCount, 0);
        field.Clear();
        field.Add(mark);
    }

    private void EndField(long sample)
    {
        bool isGood = Crc16.Of([.. field], Track.CrcBeforeMark(encoding)) == 0;
        DiscField read = new(fieldStart, field[0], [.. field[1..^2]], (ushort)((field[^2] << 8) | field[^1]), isGood);
        (wanted, GoodCrcs, BadCrcs) = (0, GoodCrcs + (isGood ? 1 : 0), BadCrcs + (isGood ? 0 : 1));
        timed = isGood ? (timed.Samples + sample - fieldStart, timed.Slots + slotCount - slotsAtStart) : timed;
        if (read.Mark != Track.IdMark)
        {
            (open!.Data, open) = (read, null);
            return;
        }

        (open, idEnd) = (new ReadSector(read), slotCount);
        if (Ids++ < MostKept)
        {
            Sectors.Add(open);
        }
    }
}

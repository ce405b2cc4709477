using Hil.Models.Media;

namespace Hil.Models.Chips;

// Each command is a sequence of the CPU clocks that it waits for, after the flow charts of the datasheets.
internal sealed partial class Wd179x
{
    private const int IndexPulsesToSearch = 5, IndexPulsesToUnload = 15;
    private const int SettlingTicks = 30_000, StepPulseTicks = 4;

    private static readonly int[] StepTicks = [6_000, 12_000, 20_000, 30_000];

    private bool steppingIn;

    // The ID field that Find stopped at, the track that it is on and the start of its revolution.
    private (IdField Field, Track Track, Drive Drive, long Index)? found;

    private bool Flag(int bit) => ((command >> bit) & 1) != 0;

    private long At(int position) => found!.Value.Drive.TimeOf(found.Value.Track, found.Value.Index, position);

    private IEnumerable<long> Execute() => (command < 0x80 ? Position() : Transfer()).Concat(Finish());

    private IEnumerable<long> Finish()
    {
        (status, interrupt) = ((byte)(status & ~Busy), true);
        foreach (long moment in Rest())
        {
            yield return moment;
        }
    }

    private IEnumerable<long> Rest()
    {
        bool onIndex = (command & (0xF0 | OnIndex)) == (ForceInterrupt | OnIndex);
        for (int pulses = 0; HeadLoad || onIndex;)
        {
            yield return Drive()?.NextIndex(now) ?? After(now, SettlingTicks);
            if (Drive()?.Index(now) == true)
            {
                interrupt |= onIndex;
                LoadHead(HeadLoad && ++pulses < IndexPulsesToUnload);
            }
        }
    }

    private void LoadHead(bool load)
    {
        if (load != HeadLoad)
        {
            HeadLoad = load;
            HeadLoadChanged?.Invoke(load, now);
        }
    }

    private IEnumerable<long> Position()
    {
        bool seeks = command < 0x20, restores = command < 0x10, verifies = Flag(2);
        LoadHead(Flag(3) || (HeadLoad && verifies));
        (Track, Data) = restores ? ((byte)0xFF, (byte)0) : (Track, Data);
        yield return After(now, 24);
        for (bool first = true; seeks ? Track != Data : first; first = false)
        {
            steppingIn = seeks ? Data > Track : command < 0x40 ? steppingIn : command < 0x60;
            Track += (byte)(!seeks && !Flag(4) ? 0 : steppingIn ? 1 : 0xFF);
            if (!steppingIn && Drive()?.IsAtTrackZero == true)
            {
                Track = 0;
                break;
            }

            Drive()?.Step(steppingIn);
            StepPulseEnd = After(now, StepPulseTicks);
            yield return After(now, StepTicks[command & 3]);
        }

        if (restores && Drive()?.IsAtTrackZero != true)
        {
            status |= NotFound;
        }
        else if (verifies)
        {
            LoadHead(true);
            yield return After(now, SettlingTicks);
            foreach (long moment in Find(field => field.Id.Cylinder == Track))
            {
                yield return moment;
            }
        }
    }

    private IEnumerable<long> Transfer()
    {
        bool writes = (command & 0xE0) == 0xA0 || command >= 0xF0;
        yield return After(now, 24);
        if (!Ready(now))
        {
            yield break;
        }

        LoadHead(true);
        if (hasSideOutput)
        {
            Drive()?.Side = Flag(1) ? 1 : 0;
        }

        yield return After(now, Flag(2) ? SettlingTicks : 0);
        if (writes && Drive()?.IsWriteProtected == true)
        {
            status |= WriteProtect;
            yield break;
        }

        IEnumerable<long> transfer = (command >> 4) switch
        {
            0xC => ReadAddress(),
            0xE => ReadTrack(),
            0xF => WriteTrack(),
            _ => Sectors(writes),
        };
        foreach (long moment in transfer)
        {
            yield return moment;
        }
    }

    /// <summary>Waits for a matching ID field with a good CRC to pass. Leaves <see cref="found"/> null if none does.</summary>
    private IEnumerable<long> Find(Func<IdField, bool> matches, bool any = false)
    {
        for (int pulses = 0; pulses < IndexPulsesToSearch;)
        {
            Drive? drive = Drive();
            if (drive is null || drive.NextId(now, Encoding, out long index) is not { } field)
            {
                yield return drive?.NextIndex(now) ?? After(now, SettlingTicks);
                pulses += drive?.Index(now) == true ? 1 : 0;
                continue;
            }

            found = (field, drive.Track!, drive, index);
            yield return At(field.Position + (any ? 1 : IdField.Length));
            if (any || (matches(field) && field.CrcIsGood))
            {
                status &= unchecked((byte)~CrcError);
                yield break;
            }

            status |= matches(field) ? CrcError : (byte)0;
        }

        found = null;
        status |= NotFound;
    }

    private IEnumerable<long> Sectors(bool writes)
    {
        // The 2797 always compares the side with its own output; the 1793 does so on request.
        bool SideMatches(SectorId id) =>
            hasSideOutput ? (id.Head & 1) == (Flag(1) ? 1 : 0) : !Flag(1) || (id.Head & 1) == (Flag(3) ? 1 : 0);
        bool IsWanted(IdField field) => field.Id.Cylinder == Track && field.Id.Number == Sector && SideMatches(field.Id)
            && (writes || field.DataPosition is not null);
        do
        {
            foreach (long moment in Find(IsWanted))
            {
                yield return moment;
            }

            if (found is not { Field: var field, Track: var track })
            {
                yield break;
            }

            // With its L flag clear the 2797 reads the length codes as 256, 512, 1024 and 128.
            int size = 128 << ((field.Id.SizeCode + (hasSideOutput && !Flag(3) ? 1 : 0)) & 3);
            IEnumerable<long> data = writes
                ? WriteData(track, field.Position + IdField.Length + track.IdGap, size)
                : ReadData(track, field.DataPosition!.Value, size);
            foreach (long moment in data)
            {
                yield return moment;
            }

            Sector += (byte)(Flag(4) && found is not null ? 1 : 0);
        }
        while (Flag(4) && found is not null);
    }

    private IEnumerable<long> ReadData(Track track, int mark, int size)
    {
        status = (byte)((status & ~DeletedRecord) | (track[mark] == Media.Track.DeletedDataMark ? DeletedRecord : 0));
        for (int i = 1; i <= size; i++)
        {
            yield return At(mark + i + 1);
            Deliver(track[mark + i]);
        }

        yield return At(mark + size + 3);
        if (!track.CrcIsGood(mark, size))
        {
            status |= CrcError;
            found = null;
        }
    }

    private IEnumerable<long> WriteData(Track track, int start, int size)
    {
        yield return At(start - track.IdGap + 2);
        dataRequest = true;
        yield return At(start);
        if (dataRequest)
        {
            status |= LostData;
            found = null;
            yield break;
        }

        byte[] bytes = new byte[size];
        int first = start + track.SyncLength + track.MarkLength;
        for (int i = 0; i < size; i++)
        {
            yield return At(first + i);
            bytes[i] = Collect(wantsMore: i < size - 1);
        }

        yield return At(track.WriteField(start, Flag(0) ? Media.Track.DeletedDataMark : Media.Track.DataMark, bytes) + 1);
    }

    private IEnumerable<long> ReadAddress()
    {
        foreach (long moment in Find(_ => true, any: true))
        {
            yield return moment;
        }

        if (found is { Field: var field, Track: var track })
        {
            for (int i = 1; i < IdField.Length; i++)
            {
                yield return At(field.Position + i + 1);
                Deliver(track[field.Position + i]);
            }

            yield return At(field.Position + IdField.Length + 1);
            Sector = field.Id.Cylinder;
            status |= field.CrcIsGood ? (byte)0 : CrcError;
        }
    }

    private IEnumerable<long> AwaitIndex()
    {
        do
        {
            yield return Drive()?.NextIndex(now) ?? After(now, SettlingTicks);
        }
        while (Drive()?.Index(now) != true);
    }

    private IEnumerable<long> ReadTrack()
    {
        foreach (long moment in AwaitIndex())
        {
            yield return moment;
        }

        (Drive drive, long index) = (Drive()!, now);
        for (int position = 0; drive.Track is { } track && track.Encoding == Encoding && position < track.Length; position++)
        {
            yield return drive.TimeOf(track, index, position + 1);
            Deliver(track[position]);
        }

        yield return index + drive.Revolution;
    }

    private IEnumerable<long> WriteTrack()
    {
        dataRequest = true;
        foreach (long moment in AwaitIndex())
        {
            yield return moment;
        }

        if (dataRequest)
        {
            status |= LostData;
            yield break;
        }

        (Drive drive, long index, bool mfm) = (Drive()!, now, Encoding == DiscEncoding.Mfm);
        Track track = drive.Erase(Encoding);
        ushort crc = Crc16.Start;
        for (int position = 0; position < track.Length; position++)
        {
            // F5 to FE are not data but orders: a mark with a missing clock, or the two bytes of the CRC.
            byte value = Collect(wantsMore: true);
            bool opensField = mfm ? value == 0xF5 : value is (>= 0xF8 and <= 0xFB) or 0xFE;
            if (value == 0xF7)
            {
                track.Write(position++, (byte)(crc >> 8));
                track.Write(position, (byte)crc);
            }
            else
            {
                byte written = !mfm ? value : value switch { 0xF5 => Media.Track.MfmSync, 0xF6 => (byte)0xC2, _ => value };
                track.Write(position, written, missingClock: opensField || value == (mfm ? 0xF6 : 0xFC));
                crc = Crc16.Add(!opensField ? crc : mfm ? Crc16.Of([written, written]) : Crc16.Start, written);
            }

            yield return drive.TimeOf(track, index, position + 1);
        }
    }

    private void Deliver(byte value)
    {
        status |= dataRequest ? LostData : (byte)0;
        (Data, dataRequest) = (value, true);
    }

    private byte Collect(bool wantsMore)
    {
        byte value = dataRequest ? (byte)0 : Data;
        status |= dataRequest ? LostData : (byte)0;
        dataRequest = wantsMore;
        return value;
    }
}

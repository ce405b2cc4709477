using Hil.Models.Media;

namespace Hil.Models.Chips;

// The execution phase: finding fields on the track and moving their bytes, each as it passes the head.
internal sealed partial class I8271
{
    private const int MostTracksToTry = 3, CrcLength = 2, IdLength = 4, Block = 128;
    private const byte FormatFill = 0xE5, MatchesAnything = 0xFF;

    private IdField? found;
    private long indexAt;
    private bool metDeletedData;

    private Drive Spindle => Cable!.Selected!;

    private bool Scans => Task is Operation.Scan or Operation.ScanAll;

    private long TimeOf(Track track, int position) => Spindle.TimeOf(track, indexAt, position);

    // The last byte must have been moved by the time that the next is due.
    private bool KeptUp()
    {
        outcome = WantsTransfer ? Outcome.LateTransfer : outcome;
        return outcome == Outcome.Good && CheckReady();
    }

    private IEnumerable<long> TransferSectors()
    {
        bool isCounted = Scans || (command & 1) != 0;
        int size = isCounted ? Block << (parameters[2] >> 5) : Block, count = isCounted ? Math.Max(1, parameters[2] & 0x1F) : 1;
        int stride = Scans ? parameters[3] & 0x3F : 1;
        for (int number = parameters[1]; count > 0 && outcome == Outcome.Good; count--, number += stride)
        {
            specials[ScanSector] = (byte)number;
            foreach (long time in FindSector((byte)number))
            {
                yield return time;
            }

            Track track = Spindle.Track!;
            foreach (long time in outcome != Outcome.Good ? [] : Writes ? WriteData(track, size) : ReadData(track, size))
            {
                yield return time;
            }
        }
    }

    // Ends with the next ID field found, or with none at the index.
    private IEnumerable<long> NextId()
    {
        found = Spindle.NextId(now, DiscEncoding.Fm, out indexAt);
        yield return found is null ? Spindle.NextIndex(now) : TimeOf(Spindle.Track!, found.Position + 1);
        CheckReady();
    }

    private IEnumerable<long> FindSector(byte number)
    {
        for (int indexes = 0, tracks = 1; indexes < 2 && outcome == Outcome.Good;)
        {
            foreach (long time in NextId())
            {
                yield return time;
            }

            if (found is null || outcome != Outcome.Good)
            {
                indexes++;
                continue;
            }

            yield return TimeOf(Spindle.Track!, found.Position + IdField.Length);
            if (found.Id.Cylinder == parameters[0] && found.Id.Number == number)
            {
                outcome = found.CrcIsGood ? Outcome.Good : Outcome.IdCrcError;
                yield break;
            }

            if (found.CrcIsGood && found.Id.Cylinder != parameters[0])
            {
                // The wrong track may be a bad one that was skipped in formatting, so the next two are tried.
                indexes = tracks++ < MostTracksToTry ? 0 : 2;
                foreach (long time in indexes == 0 ? Seek((int)specials[Surface + CurrentTrack].Value + 1) : [])
                {
                    yield return time;
                }
            }
        }

        outcome = outcome == Outcome.Good ? Outcome.SectorNotFound : outcome;
    }

    private IEnumerable<long> ReadData(Track track, int size)
    {
        if (found!.DataPosition is not { } mark)
        {
            outcome = Outcome.SectorNotFound;
            yield break;
        }

        bool isDeleted = track[mark] == Track.DeletedDataMark, skips = isDeleted && Task is Operation.Read or Operation.Scan;
        metDeletedData |= isDeleted;
        foreach (long time in skips ? [] : Scans ? ScanData(track, mark + 1, size) : Send(track, mark + 1, size))
        {
            yield return time;
        }

        if (outcome == Outcome.Good)
        {
            yield return TimeOf(track, mark + 1 + size + CrcLength);
            outcome = skips || track.CrcIsGood(mark, size) ? Outcome.Good : Outcome.DataCrcError;
        }
    }

    private IEnumerable<long> Send(Track track, int first, int count)
    {
        for (int i = 0; i <= count; i++)
        {
            yield return TimeOf(track, first + i + 1);
            if (!KeptUp() || i == count)
            {
                yield break;
            }

            if (track.LacksClock(first + i))
            {
                outcome = Outcome.ClockError;
                yield break;
            }

            (data, WantsTransfer) = (track[first + i], Task != Operation.Verify);
        }
    }

    // Each byte is asked for one byte's time before it is needed.
    private IEnumerable<long> Fetch(Track track, int first, int count, Action<int, byte> use)
    {
        yield return TimeOf(track, first - 1);
        for (int i = 0; i < count && outcome == Outcome.Good; i++)
        {
            WantsTransfer = true;
            yield return TimeOf(track, first + i);
            if (KeptUp())
            {
                use(i, data);
            }
        }
    }

    // The key is sent afresh for each field of its own length.
    private IEnumerable<long> ScanData(Track track, int first, int size)
    {
        int length = Math.Max(1, (int)parameters[4]), order = 0;
        return Fetch(track, first, size, (i, key) =>
        {
            order = order != 0 || key == MatchesAnything ? order : Math.Sign(track[first + i] - key);
            (specials[ScanBlocksLeft], specials[ScanBytesLeft]) = ((uint)(size - i - 1) / Block, (uint)(size - i - 1) % Block);
            if ((i + 1) % length == 0)
            {
                outcome = (order, parameters[3] >> 6) switch
                {
                    (0, _) => Outcome.ScanMetEqual,
                    (1, 1) or (-1, 2) => Outcome.ScanMetUnequal,
                    _ => Outcome.Good,
                };
                order = 0;
            }
        });
    }

    private IEnumerable<long> WriteData(Track track, int size)
    {
        int start = found!.Position + IdField.Length + track.IdGap, first = start + track.SyncLength + 1, written = 0;
        byte[] bytes = new byte[size];
        Drive(Outputs | DriveControls.WriteEnable);
        foreach (long time in Fetch(track, first, size, (i, value) => (bytes[i], written) = (value, i + 1)))
        {
            yield return time;
        }

        // A write that is cut short leaves the rest of the old field, and its old CRC.
        byte[] rest = written < size ? track.Read(first + written, CrcLength) : [];
        byte mark = Task == Operation.WriteDeleted ? Track.DeletedDataMark : Track.DataMark;
        track.WriteField(start, mark, bytes.AsSpan(0, written));
        for (int i = 0; i < rest.Length; i++)
        {
            track.Write(first + written + i, rest[i]);
        }

        yield return TimeOf(track, first + written + CrcLength + 1);
        Drive(Outputs & ~DriveControls.WriteEnable);
    }

    private IEnumerable<long> ReadIds()
    {
        yield return Spindle.NextIndex(now);
        for (int left = parameters[2], indexes = 0; left > 0 && outcome == Outcome.Good;)
        {
            foreach (long time in NextId())
            {
                yield return time;
            }

            (left, indexes) = found is null ? (left, indexes + 1) : (left - 1, 0);
            bool sends = found is not null && outcome == Outcome.Good;
            foreach (long time in sends ? Send(Spindle.Track!, found!.Position + 1, IdLength) : [])
            {
                yield return time;
            }

            outcome = outcome != Outcome.Good ? outcome
                : indexes == 2 ? Outcome.SectorNotFound
                : found is { CrcIsGood: false } ? Outcome.IdCrcError
                : Outcome.Good;
        }
    }

    // The parameters are the track, gap 3, the size and count, gap 5 and gap 1; a gap's count leaves out its six zeros.
    private IEnumerable<long> FormatTrack()
    {
        yield return indexAt = Spindle.NextIndex(now);
        if (!CheckReady())
        {
            yield break;
        }

        Drive(Outputs | DriveControls.WriteEnable);
        Track track = Spindle.Erase(DiscEncoding.Fm);
        for (int i = 0; i < track.Length; i++)
        {
            track.Write(i, track.GapByte);
        }

        byte[] id = new byte[IdLength], fill = new byte[Block << (parameters[2] >> 5)];
        Array.Fill(fill, FormatFill);
        int position = (parameters[3] == 0 ? 0 : parameters[3] + track.SyncLength + 1) + parameters[4];
        for (int sector = 0; sector < (parameters[2] & 0x1F); sector++)
        {
            foreach (long time in Fetch(track, position + track.SyncLength + 1, IdLength, (i, value) => id[i] = value))
            {
                yield return time;
            }

            if (outcome != Outcome.Good)
            {
                yield break;
            }

            position = track.WriteField(position, Track.IdMark, id) + track.IdGap;
            position = track.WriteField(position, Track.DataMark, fill) + parameters[1];
        }

        yield return Spindle.NextIndex(TimeOf(track, position - parameters[1]));
    }
}

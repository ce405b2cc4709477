namespace Hil.Rig.Procedures.Diagnostics;

/// <summary>Works an FD1793 or WD2797. It knows no command that writes.</summary>
internal sealed class WdController(Registers chip)
{
    public const byte Busy = 0x01, DataRequest = 0x02, Index = 0x02, LostData = 0x04, TrackZero = 0x04, CrcError = 0x08;
    public const byte NotFound = 0x10, Deleted = 0x20, NotReady = 0x80;
    public const int Command = 0, Sector = 2, Data = 3;

    private const int Restore = 0x0B, SeekTrack = 0x1B, Verify = 0x04, ReadAddress = 0xC0;
    private const int ForceInterrupt = 0xD0, Immediately = 0x08;
    private const int TrialTrack = 4, IdLength = 6;

    // 80 tracks at the slowest rate of a 1 MHz chip; a search gives up after five turns.
    private const double LongestSeek = 2.6, LongestSearch = 1.5;

    public Registers Chip => chip;

    public byte Status => chip.Read(Command);

    /// <summary>Ends any command and any interrupt, and has the status show the drive's lines.</summary>
    public void Stop()
    {
        chip.Write(Command, ForceInterrupt, ForceInterrupt);
        chip.Read(Command);
    }

    public void Interrupt() => chip.Write(Command, ForceInterrupt | Immediately);

    /// <summary>The head steps with or without a disc: out to track 0, in, and out again.</summary>
    public Outcome MoveHead()
    {
        Stop();
        return (Move(Restore) & TrackZero) != TrackZero
            ? Outcome.Fail("the controller works, but the drive never signals track 0", "drive")
            : (Seek(TrialTrack, verify: false) & TrackZero) != 0
                ? Outcome.Fail($"the drive still signals track 0 after {TrialTrack} steps inwards", "drive")
            : (Move(Restore) & TrackZero) != TrackZero ? Outcome.Fail("the head left track 0 and did not come back", "drive")
            : Outcome.Pass("the head leaves track 0 and returns");
    }

    /// <summary>The status at its end; null if it had none.</summary>
    public byte? Seek(int track, bool verify)
    {
        chip.Write(Data, track);
        return Move(SeekTrack | (verify ? Verify : 0));
    }

    /// <summary>Both levels, since an empty drive may rest at either.</summary>
    public bool SeesIndexPulses(double seconds) =>
        chip.Await(Command, Index, Index, seconds) is not null && chip.Await(Command, Index, 0, seconds) is not null;

    /// <summary>The track named by the next ID field to pass the head; null if none does.</summary>
    public int? ReadId() => Receive(ReadAddress, IdLength).Bytes is [var track, ..] ? track : null;

    public (int Moved, byte Status, byte[] Bytes) ReadSector(int command, int sector, int length)
    {
        chip.Write(Sector, sector);
        return Receive(command, length);
    }

    private (int Moved, byte Status, byte[] Bytes) Receive(int command, int length)
    {
        // A byte left over from a read that was not served would pass for the first of this one.
        chip.Read(Data);
        (int Moved, byte Status, byte[] Bytes) read =
            chip.Receive((Command, command), (DataRequest, Busy), Data, length, LongestSearch);
        Stop();
        return read;
    }

    private byte? Move(int command)
    {
        chip.Write(Command, command);
        byte? status = chip.Await(Command, Busy, 0, LongestSeek);
        Stop();
        return status;
    }
}

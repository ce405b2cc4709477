using Hil.Models.Media;

namespace Hil.Models.Chips;

/// <summary>
/// The Western Digital FD1793 and WD2797 floppy controllers. This file has the registers, and what a reference can know of
/// them; Wd179x.Commands.cs has the commands.
/// Pins: DRQ, INTRQ, HLD, STEP, SSO (2797), READY, DDEN, and the drive's index, track 0 and write protect.
/// Not modelled: HLT (taken as high), write fault, write precompensation, the microseconds for which status and registers
/// are invalid after a write, and interrupts on a change of READY.
/// </summary>
internal sealed partial class Wd179x(ChipClock clock, bool hasSideOutput) : IChip
{
    private const int StatusRegister = 0, TrackRegister = 1, SectorRegister = 2, DataRegister = 3;
    private const byte Busy = 0x01, DataRequest = 0x02, IndexPulse = 0x02, LostData = 0x04, TrackZero = 0x04, CrcError = 0x08;
    private const byte NotFound = 0x10, HeadLoaded = 0x20, DeletedRecord = 0x20, WriteProtect = 0x40, NotReady = 0x80;
    private const byte RestoreSlowly = 0x03, ForceInterrupt = 0xD0, OnIndex = 0x04, Immediately = 0x08;

    private readonly Bits[] registers = new Bits[4];
    private byte command;
    private byte status;
    private bool showsDrive = true;
    private bool dataRequest;
    private bool interrupt;
    private IEnumerator<long>? job;
    private long now;

    // On a reference: the registers that a command still under way may change, and what the track will be when it has ended.
    private int changing;
    private Bits trackWhenDone = Bits.UnknownByte;
    private bool surelyIdle;

    public int RegisterCount => 4;

    /// <summary>The selected drive, if any.</summary>
    public Func<Drive?> Drive { get; set; } = () => null;

    /// <summary>The READY pin at a CPU clock.</summary>
    public Func<long, bool> Ready { get; set; } = _ => true;

    /// <summary>Told of each change of HLD, with its CPU clock.</summary>
    public Action<bool, long>? HeadLoadChanged { get; set; }

    /// <summary>The DDEN pin.</summary>
    public DiscEncoding Encoding { get; set; } = DiscEncoding.Mfm;

    public bool HeadLoad { get; private set; }

    /// <summary>The CPU clock at which the latest step pulse ends.</summary>
    public long StepPulseEnd { get; private set; }

    public bool Interrupting => interrupt;

    public bool IsBusy => (status & Busy) != 0;

    public Bits Drq => clock.Time.IsReference ? Bits.UnknownBit : Bits.Flag(dataRequest);

    private byte Track { get => (byte)registers[TrackRegister].Value; set => registers[TrackRegister] = value; }

    private byte Sector { get => (byte)registers[SectorRegister].Value; set => registers[SectorRegister] = value; }

    private byte Data { get => (byte)registers[DataRegister].Value; set => registers[DataRegister] = value; }

    public string RegisterName(int register, bool write) => register switch
    {
        StatusRegister => write ? "command" : "status",
        TrackRegister => "track",
        SectorRegister => "sector",
        _ => "data",
    };

    public Bits Read(int register)
    {
        CatchUp();
        if (register != StatusRegister)
        {
            dataRequest &= register != DataRegister;
            return IsChanging(register) ? Bits.UnknownByte : registers[register];
        }

        if (clock.Time.IsReference)
        {
            return surelyIdle ? Bits.UnknownByte & ~(uint)Busy : Bits.UnknownByte;
        }

        interrupt &= (command & 0xF8) == (ForceInterrupt | Immediately);
        Drive? drive = Drive();
        int live = !showsDrive ? (dataRequest ? DataRequest : 0)
            : (drive?.Index(now) == true ? IndexPulse : 0) | (drive?.IsAtTrackZero == true ? TrackZero : 0)
                | (HeadLoad ? HeadLoaded : 0) | (drive?.IsWriteProtected == true ? WriteProtect : 0);
        return (uint)(status | live | (Ready(now) ? 0 : NotReady));
    }

    public void Adopt(int register, byte observed)
    {
        if (register != StatusRegister)
        {
            registers[register] = IsChanging(register) ? Bits.UnknownByte : observed;
        }
        else if ((observed & Busy) == 0 && clock.Time.IsExact && clock.Time.Now >= now)
        {
            registers[TrackRegister] = IsChanging(TrackRegister)
                ? ((observed & NotFound) == 0 ? trackWhenDone : Bits.UnknownByte)
                : registers[TrackRegister];
            (changing, surelyIdle) = (0, true);
        }
    }

    public void Write(int register, byte value)
    {
        CatchUp();
        if (register != StatusRegister)
        {
            registers[register] = IsChanging(register) ? Bits.UnknownByte : value;
            trackWhenDone = Bits.UnknownByte;
            dataRequest &= register != DataRegister;
        }
        else if (clock.Time.IsReference)
        {
            Expect(value);
        }
        else if ((value & 0xF0) == ForceInterrupt)
        {
            showsDrive |= (status & Busy) == 0;
            (command, status, interrupt) = (value, (byte)((status & Busy) == 0 ? 0 : status & ~Busy), (value & Immediately) != 0);
            Begin(Rest());
        }
        else if ((status & Busy) == 0)
        {
            (command, status, interrupt, dataRequest, showsDrive) = (value, Busy, false, false, value < 0x80);
            Begin(Execute());
        }
    }

    public void Reset()
    {
        (job, status) = (null, 0);
        Forget();
        changing &= ~(1 << SectorRegister);
        (Sector, surelyIdle) = (1, true);
        Write(StatusRegister, RestoreSlowly);
    }

    public void Forget()
    {
        if (clock.Time.IsReference)
        {
            Array.Fill(registers, Bits.UnknownByte);
            (changing, trackWhenDone, surelyIdle) = (0xF, Bits.UnknownByte, false);
        }
    }

    public long CatchUp()
    {
        while (job is not null && job.Current <= clock.Time.Now)
        {
            now = job.Current;
            job = job.MoveNext() ? job : null;
        }

        now = clock.Time.IsReference ? now : clock.Time.Now;
        return job?.Current ?? long.MaxValue;
    }

    private bool IsChanging(int register) => ((changing >> register) & 1) != 0;

    private void Begin(IEnumerable<long> steps)
    {
        job = steps.GetEnumerator();
        job = job.MoveNext() ? job : null;
    }

    // The disc is unknown to a reference, so it tracks only which registers the command leaves alone.
    private void Expect(byte value)
    {
        // The real chip's busy bit lags a command by up to 28 us at 2 MHz.
        now = After(clock.Time.Now, 64);
        bool wasIdle = surelyIdle;
        surelyIdle = false;
        if ((value & 0xF0) == ForceInterrupt)
        {
            changing = 0;
            return;
        }

        trackWhenDone = !wasIdle ? Bits.UnknownByte : (value >> 4) switch
        {
            0 => 0u,
            1 => registers[DataRegister],
            5 => (registers[TrackRegister] + 1) & 0xFF,
            7 when registers[TrackRegister].IsZero == 0 => (registers[TrackRegister] - 1) & 0xFF,
            _ => Bits.UnknownByte,
        };

        // Stepping out stops at the track 0 sensor, and zeroes the register there wherever it had got to.
        bool mayMeetSensor = (value >> 4) == 7
            || ((value >> 4) == 1 && ((registers[DataRegister] | 0x100) - registers[TrackRegister]).Bit(8) != 1);
        trackWhenDone = mayMeetSensor ? trackWhenDone.Merge(0u) : trackWhenDone;
        changing |= (1 << DataRegister)
            | (value < 0x80 ? 1 << TrackRegister : (value & 0xD0) is 0x90 or 0xC0 ? 1 << SectorRegister : 0);
        for (int register = TrackRegister; register <= DataRegister; register++)
        {
            registers[register] = IsChanging(register) ? Bits.UnknownByte : registers[register];
        }
    }

    /// <summary>The CPU clock a number of the chip's own clocks later.</summary>
    private long After(long start, long ticks) => start + clock.Time.ClocksIn(ticks / clock.Hertz);
}

using Hil.Models.Chips;
using Hil.Models.Cpus;
using Hil.Models.Media;

namespace Hil.Models.Boards.PiedPiper;

/// <summary>What joins the Pied Piper's chips: the interrupt encoder, the timer's latch, STATUS, and the drive cable.</summary>
internal sealed class PiperGlue : Glue
{
    private const int HSync = CpuType.FirstBoardBit, VSync = HSync + 1, Index = HSync + 2, Step = HSync + 3;
    private const int ReadData = HSync + 4, Timer = HSync + 5, Speaker = HSync + 6, Strobe = HSync + 7;
    private const int DisplayBytes = 2048;
    private const double DotClock = 13e6, MotorStartSeconds = 0.25;
    private const uint NothingPending = 0x0F;

    private static readonly Signal[] BoardSignals =
    [
        new("HSYNC", HSync), new("VSYNC", VSync), new("INDEX", Index, true), new("STEP", Step, true),
        new("RDATA", ReadData, true), new("TIMER", Timer), new("SPK", Speaker), new("DSTR", Strobe, true),
    ];

    private readonly BoardTime time;
    private readonly Part fdcPart, pvtcPart, keyboardPart;
    private readonly Wd179x fdc;
    private readonly Scn2672 pvtc;
    private readonly I8279 keyController;
    private readonly Drive[] drives;
    private readonly bool indexReadsHigh;
    private bool timerIsPending;
    private long timerDueAt = long.MaxValue;
    private ulong slowPins;
    private long slowPinsExpireAt;

    public PiperGlue(Board board)
        : base(board)
    {
        time = board.Time;
        (fdcPart, fdc) = (PartOf("fdc"), ChipOf<Wd179x>("fdc", "1793"));
        (pvtcPart, pvtc) = (PartOf("pvtc"), ChipOf<Scn2672>("pvtc", "2672"));
        (keyboardPart, keyController) = (PartOf("keyboard"), ChipOf<I8279>("keyboard", "8279"));
        DiscGeometry geometry = board.Description.Disc ?? throw Lacks("a `disc`");
        if (board.Description.Memory.All(mapping => mapping.When != ControlPorts.RomIn))
        {
            throw Lacks($"a `memory` entry with `when: {ControlPorts.RomIn}`");
        }

        indexReadsHigh = board.Description.LinkSetting("status-index") != "low";
        drives = [new(time, geometry, MotorStartSeconds), new(time, geometry, MotorStartSeconds)];
        fdc.Drive = () => SelectedDrive;
        fdc.HeadLoadChanged = (loaded, at) => Array.ForEach(drives, drive => drive.SetMotor(loaded, at));

        DisplayMemory memory = new(DisplayBytes, time.IsReference) { MayBeBusy = pvtc.MayBeBusy };
        Part screenRam = PartOf("screen-ram");
        screenRam.Chip = pvtc.Memory = memory;
        PartOf("control").Chip = Control = new ControlPorts(board, Status, FollowControl);
        Display = new PiperDisplay(pvtc, memory, Control, () => pvtcPart.IsDead || screenRam.IsDead);
        Keyboard = new PiperKeyboard(time, keyController);
        keyController.StatusRead = Keyboard.Polled;
        Printer = new Printer(time);
    }

    // In falling priority; twice the number is the vector.
    private enum Source
    {
        DataRequest,
        DiscDone,
        Video,
        Keyboard,
        Timer,
        J8,
        J7,
        Bus,
        None,
    }

    public ControlPorts Control { get; }

    public Printer Printer { get; }

    public override IDisplay Display { get; }

    public override PiperKeyboard Keyboard { get; }

    public override IReadOnlyList<Drive> Drives => drives;

    public override IReadOnlyList<Signal> Signals => BoardSignals;

    public override ulong Pins
    {
        get
        {
            // The slow lines are worked out afresh only every 2 us, and after the CPU has changed one.
            (Drive? drive, long now) = (SelectedDrive, time.Now);
            if (now >= slowPinsExpireAt)
            {
                slowPinsExpireAt = (now | 7) + 1;
                slowPins = Level(Index, drive?.Index(now) != true) | Level(Timer, TimerLine)
                    | Level(Speaker, (Control.Mode & Mode.Speaker) != 0) | Level(Strobe, !Has(Outputs.PrinterStrobe));
            }

            (bool hsync, bool vsync) = pvtc.Sync;
            return slowPins | Level(HSync, hsync) | Level(VSync, vsync) | Level(Step, now >= fdc.StepPulseEnd)
                | Level(ReadData, drive?.ReadPulse(now) != true);
        }
    }

    private Drive? SelectedDrive => Has(Outputs.DriveA) ? drives[0] : Has(Outputs.DriveB) ? drives[1] : null;

    private bool TimerLine => keyboardPart.IsDead || (keyController.ScanLines & 8) != 0;

    private Source Pending =>
        fdc.Drq == 1u && !fdcPart.IsDead ? Source.DataRequest
        : (fdc.Interrupting && !fdcPart.IsDead) || (Has(Outputs.HardDiskInterrupt) && Asks(Slot.HardDisk)) ? Source.DiscDone
        : pvtc.Interrupting ? Source.Video
        : Has(Outputs.KeyboardInterrupt) && keyController.Interrupting && !keyboardPart.IsDead ? Source.Keyboard
        : timerIsPending ? Source.Timer
        : Asks(Slot.J8) ? Source.J8
        : Asks(Slot.J7) ? Source.J7
        : Asks(Slot.Bus) ? Source.Bus
        : Source.None;

    public override CpuLines Update(out long next)
    {
        base.Update(out next);
        if (time.IsReference)
        {
            return CpuLines.None;
        }

        long keyMovesAt = Keyboard.CatchUp(Has(Outputs.KeyboardInterrupt));
        RunTimer();
        next = Math.Min(Math.Min(next, timerDueAt), Math.Min(keyMovesAt, keyController.CatchUp()));
        return Pending == Source.None ? CpuLines.None : CpuLines.Interrupt;
    }

    // A reference knows no disc, key or card, so it can only rule out what the video controller outranks.
    public override Bits Acknowledge()
    {
        if (!time.IsReference)
        {
            return Pending is not Source.None and var source ? 2 * (uint)source : NothingPending;
        }

        pvtc.CatchUp();
        return Bits.Of(0, pvtc.Interrupting ? 0x06u : NothingPending);
    }

    public override ulong Backdate(ulong pins, long clock) =>
        (pins & ~Level(ReadData, true)) | Level(ReadData, SelectedDrive?.ReadPulse(clock) != true);

    private static ulong Level(int bit, bool high) => high ? 1UL << bit : 0;

    private bool Has(Outputs output) => (Control.Outputs & output) != 0;

    private bool Asks(Slot slot) => Control[slot]?.Interrupting == true;

    // The sources disagree on the sense of D0 and D6 and on the period of D7; D4 and D5 come from outside.
    private Bits Status() => time.IsReference ? Acknowledge().Forget(0xF1)
        : Acknowledge() | (Keyboard.CapsLock ? 0 : 0x10u) | (Printer.IsBusy ? 0x20u : 0)
            | (SelectedDrive?.Index(time.Now) == true == indexReadsHigh ? 0x40u : 0) | (TimerLine ? 0x80u : 0);

    private void RunTimer()
    {
        bool runs = Has(Outputs.TimerInterrupt) && !keyboardPart.IsDead;
        timerIsPending = runs && (timerIsPending || time.Now >= timerDueAt);
        timerDueAt = runs && !timerIsPending ? keyController.NextSl3Rise : long.MaxValue;
    }

    private void FollowControl()
    {
        if (time.IsReference)
        {
            return;
        }

        slowPinsExpireAt = 0;
        drives[0].Side = drives[1].Side = Has(Outputs.SideOne) ? 1 : 0;
        Printer.Strobe(Has(Outputs.PrinterStrobe), Control.PrinterData);
        Keyboard.DisableScan(Has(Outputs.DisableScan));
        RunTimer();
        Mode mode = Control.Mode;
        pvtc.SetCharacterClock(DotClock / ((mode & Mode.FortyColumns) != 0 ? 2 : 1) / ((mode & Mode.SevenDots) != 0 ? 7 : 8));
    }
}

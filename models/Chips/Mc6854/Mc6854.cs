namespace Hil.Models.Chips;

/// <summary>
/// The Motorola 6854 advanced data link controller, a bit at a time.
/// Pins: TxD, RxD, TxC, RxC, RTS, CTS, DCD, IRQ, RESET.
/// Not modelled: loop mode, which needs stations wired in a ring; the RDSR, TDSR, FLAG DET and LOC/DTR pins; separate clocks.
/// A reference knows nothing of the line. It predicts the status bits that the control registers hold at 0.
/// </summary>
internal sealed partial class Mc6854(ChipClock clock) : IChip
{
    // Control registers 1 to 4.
    private const uint RxInterrupts = 2, TxInterrupts = 4, RxDma = 8, TxDma = 0x10, Discontinue = 0x20;
    private const uint RxReset = 0x40, TxReset = 0x80;
    private const uint Prioritise = 1, TwoBytes = 2, FlagIdle = 4, ShowFrameComplete = 8, TxLast = 0x10;
    private const uint ClearRx = 0x20, ClearTx = 0x40, Rts = 0x80;
    private const uint IdleStartsWithZero = 8, ShowFlags = 0x10, LoopMode = 0x20, SelfTest = 0x40, Dtr = 0x80;
    private const uint DoubleFlag = 1, Abort = 0x20, LongAbort = 0x40, Nrzi = 0x80;

    // Status registers 1 and 2.
    private const uint DataAvailable1 = 1, Status2Request = 2, OnLoop = 4, FlagDetected = 8, NotClearToSend = 0x10;
    private const uint Underrun = 0x20, TxReady = 0x40, Irq = 0x80;
    private const uint AddressPresent = 1, FrameValid = 2, RxIdle = 4, RxAbort = 8, FcsError = 0x10;
    private const uint NoCarrier = 0x20, Overrun = 0x40, DataAvailable2 = 0x80;

    private const int FifoDepth = 3;
    private const ushort FcsStart = 0xFFFF, GoodFcs = 0xF0B8;

    private Bits control1 = RxReset | TxReset;
    private Bits control2;
    private Bits control3;
    private Bits control4;
    private uint stored1;
    private uint stored2;
    private long bitsDone;
    private bool wasClearToSend;
    private bool hadCarrier;

    public IDataLink? Link { get; set; }

    public int RegisterCount => 4;

    public bool Interrupting => Has(control1, RxInterrupts | TxInterrupts) && (Status1() & Irq) != 0;

    /// <summary>The RTS pin is low. It stays so to the end of a frame that is under way.</summary>
    public bool RequestsToSend => Has(control2, Rts) || holdsRts;

    private bool IsHeldInReset => (control1.Value & (TxReset | RxReset)) == (TxReset | RxReset);

    private bool IsClearToSend => Link?.IsClearToSend(RequestsToSend) ?? true;

    private bool HasCarrier => Link?.HasCarrier ?? true;

    private bool IsAtRest => TransmitterIsAtRest && ReceiverIsAtRest && Link?.IsQuiet != false;

    public string RegisterName(int register, bool write) => (register, write, control1.Bit(0)) switch
    {
        (0, _, _) => write ? "CR1" : "SR1",
        (1, false, _) => "SR2",
        (_, false, _) => "receive",
        (2, _, _) => "transmit",
        (_, _, { IsKnown: false }) => register == 1 ? "CR2 or CR3" : "transmit last or CR4",
        (_, _, { Value: 0 }) => register == 1 ? "CR2" : "transmit last",
        _ => register == 1 ? "CR3" : "CR4",
    };

    public Bits Read(int register)
    {
        if (clock.Time.IsReference)
        {
            return Bits.UnknownByte & ~HeldAtZero(register);
        }

        Run();
        return register switch { 0 => Status1(), 1 => Status2(), _ => TakeReceived() };
    }

    public void Write(int register, byte value)
    {
        Run();
        Bits second = control1.Bit(0);
        if (register == 0)
        {
            WriteControl1(value);
        }
        else if (!second.IsKnown)
        {
            (control2, control3) = register == 1 ? (control2.Merge(value), control3.Merge(value)) : (control2, control3);
        }
        else if (register == 1 && second == 0)
        {
            WriteControl2(value);
        }
        else if (register == 1)
        {
            control3 = value;
        }
        else if (register == 3 && second == 1)
        {
            control4 = value & ~Abort;
            abortIsDue |= (value & Abort) != 0 && !Has(control1, TxReset);
        }
        else
        {
            Queue(value, isLast: register == 3);
        }

        WatchModemLines();
    }

    public void Reset()
    {
        CatchUp();
        (control1, control2, control3) = (control1 | (RxReset | TxReset), control2 & ~Rts, control3 & ~(LoopMode | Dtr));
        ResetTransmitter();
        ResetReceiver();
    }

    public void Forget() => control1 = control2 = control3 = control4 = Bits.UnknownByte;

    public long CatchUp() => IsHeldInReset ? long.MaxValue : Run();

    private long Run()
    {
        if (clock.Time.IsReference || Link?.Clock is not { } bitClock)
        {
            WatchModemLines();
            return long.MaxValue;
        }

        long due = bitClock.Ticks;
        for (; bitsDone < due && !IsAtRest; bitsDone++)
        {
            bool sent = Transmit(), heard = Link.Exchange(sent, RequestsToSend);
            Receive((control3.Value & (SelfTest | LoopMode)) == SelfTest ? sent : heard);
            WatchModemLines();
        }

        bitsDone = due;
        WatchModemLines();
        return IsAtRest ? long.MaxValue : bitClock.CpuClockAt(due + 1);
    }

    private static bool Has(Bits register, uint bits) => (register.Value & bits) != 0;

    private static ushort AddToFcs(ushort fcs, bool bit) => (ushort)((fcs >> 1) ^ ((fcs & 1) != 0 != bit ? 0x8408 : 0));

    private uint HeldAtZero(int register) => register switch
    {
        0 => (Has(control1, RxReset) ? DataAvailable1 | FlagDetected : 0)
            | (Has(control1, TxReset) ? Underrun | ((control2 & ShowFrameComplete) == 0 ? TxReady : 0) : 0)
            | ((control1 & (RxInterrupts | TxInterrupts)) == 0 ? Irq : 0) | ((control3 & LoopMode) == 0 ? OnLoop : 0),
        1 when Has(control1, RxReset) => AddressPresent | FrameValid | FcsError | Overrun | DataAvailable2,
        _ => 0,
    };

    private void WriteControl1(byte value)
    {
        control1 = value & ~Discontinue;
        if ((value & TxReset) != 0)
        {
            ResetTransmitter();
        }

        if ((value & RxReset) != 0)
        {
            ResetReceiver();
        }
        else if ((value & Discontinue) != 0)
        {
            DropFrame();
        }
    }

    private void WriteControl2(byte value)
    {
        holdsRts |= Has(control2, Rts) && phase != TxPhase.Idle;
        control2 = value & ~(TxLast | ClearRx | ClearTx);
        if ((value & TxLast) != 0 && toSend.Count > 0)
        {
            toSend[^1] = (toSend[^1].Word, true);
        }

        if ((value & ClearTx) != 0)
        {
            stored1 &= FlagDetected;
        }

        if ((value & ClearRx) != 0)
        {
            (stored1, stored2) = (stored1 & ~FlagDetected, 0);
            ShowEndOfFrame();
        }
    }

    // The loss of either is stored, and interrupts; the status bit also follows the pin.
    private void WatchModemLines()
    {
        if (IsHeldInReset)
        {
            (wasClearToSend, hadCarrier) = (false, false);
            return;
        }

        stored1 |= wasClearToSend && !IsClearToSend && !Has(control1, TxReset) ? NotClearToSend : 0;
        stored2 |= hadCarrier && !HasCarrier && !Has(control1, RxReset) ? NoCarrier : 0;
        (wasClearToSend, hadCarrier) = (IsClearToSend, HasCarrier);
    }

    private uint Status2()
    {
        uint events = stored2 | (HasCarrier ? 0 : NoCarrier), idle = (events & RxIdle) | (onesHeard >= IdleOnes ? RxIdle : 0);
        uint address = received is [{ IsAddress: true }, ..] ? AddressPresent : 0, data = HasReceived ? DataAvailable2 : 0;
        return !Has(control2, Prioritise) ? events | idle | address | data
            : (events & ~RxIdle) != 0 ? events & ~RxIdle
            : idle != 0 ? idle
            : address != 0 ? address
            : data;
    }

    private uint Status1()
    {
        uint status2 = Status2(), clear = (stored1 & NotClearToSend) | (IsClearToSend ? 0 : NotClearToSend);
        uint receiver = (stored1 & FlagDetected) | (stored2 != 0 || (status2 & AddressPresent) != 0 ? Status2Request : 0);
        uint ready = Has(control2, ShowFrameComplete) ? stored1 & TxReady : clear == 0 && HasRoom ? TxReady : 0;
        if (Has(control2, Prioritise))
        {
            receiver = (receiver & FlagDetected) != 0 ? FlagDetected : receiver != 0 ? receiver : status2 >> 7;
            ready = (stored1 & Underrun) != 0 ? 0 : ready;
        }
        else
        {
            receiver |= status2 >> 7;
        }

        // In the DMA modes, data is asked for on other pins.
        uint rxCauses = receiver & ~(Has(control1, RxDma) ? DataAvailable1 : 0);
        uint txCauses =
            (stored1 & (NotClearToSend | Underrun)) | (Has(control1, TxDma) && !Has(control2, ShowFrameComplete) ? 0 : ready);
        bool interrupts = (Has(control1, RxInterrupts) && rxCauses != 0) || (Has(control1, TxInterrupts) && txCauses != 0);
        return receiver | clear | (stored1 & Underrun) | ready | (interrupts ? Irq : 0);
    }
}

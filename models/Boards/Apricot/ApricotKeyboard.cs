using Hil.Models.Chips;

namespace Hil.Models.Boards.Apricot;

/// <summary>
/// The keyboard as its serial link shows it. The manual gives neither the size of its buffer nor how long a command takes;
/// the figures here are assumed. Not modelled: the key matrix and its debouncing; a mouse.
/// </summary>
internal sealed class ApricotKeyboard
{
    public const double Baud = 7812.5;
    public const byte Query = 0xE0, SendTime = 0xE1, ShowTime = 0xE2, SetLeds = 0xE3, SetTime = 0xE4;
    public const byte EnableMouse = 0xE5, DisableMouse = 0xE6, SelfTest = 0xE7, Reset = 0xE8;
    public const byte RamFailed = 0x80, RomFailed = 0xE9, XOn = 0xEA, XOff = 0xEB, ResetRequest = 0xEC, TimePrefix = 0xED;
    public const byte Digit = 0xF0, InvalidTime = 0xFA, Acknowledge = 0xFB;

    private const long Never = long.MaxValue;
    private const int BufferSize = 16, RoomAfterXOff = 6;
    private const double RequestInterval = 0.1;
    private const double CommandSeconds = 100e-6, ClearSeconds = 2e-3, SelfTestSeconds = 0.05;

    private readonly BoardTime time;
    private readonly AsyncLine input, output;
    private readonly double bit;
    private readonly Queue<byte> received = [], toSend = [];
    private List<int>? newTime;
    private long now, busyUntil, sentAt, requestsAt;
    private bool awaitsLeds, hasSentXOff;

    public ApricotKeyboard(BoardTime time, AsyncLine input, AsyncLine output)
    {
        (this.time, this.input, this.output, bit) = (time, input, output, time.CpuHertz / Baud);
        Clock = new KeyboardClock(time);
        Screen = new MicroScreen(Clock);
        requestsAt = time.ClocksIn(RequestInterval);
    }

    public KeyboardClock Clock { get; }

    public MicroScreen Screen { get; private set; }

    public byte Leds { get; private set; }

    public bool MouseIsEnabled { get; private set; }

    /// <summary>The 6301's own ROM fails its checksum.</summary>
    public bool HasBadRom { get; set; }

    public bool HasBadRam { get; set; }

    /// <summary>It has been reset since power-on or its self-test. Until then it only asks to be.</summary>
    public bool IsScanning => requestsAt == Never;

    /// <summary>A key goes down or up.</summary>
    public void Move(byte key, bool down)
    {
        CatchUp();
        if (IsScanning)
        {
            toSend.Enqueue((byte)(down ? key : key | 0x80));
        }
    }

    /// <summary>Runs up to the present, and returns the CPU clock of the next thing that it will do.</summary>
    public long CatchUp()
    {
        while (true)
        {
            long arrives = input.NextArrival(bit, 8), obeys = received.Count > 0 ? busyUntil : Never;
            long sends = toSend.Count > 0 ? sentAt : Never;
            long next = Math.Min(Math.Min(arrives, obeys), Math.Min(sends, requestsAt));
            now = Math.Max(now, Math.Min(next, time.Now));
            if (next > time.Now)
            {
                return next;
            }

            if (next == arrives)
            {
                Receive(input.Receive(bit, 8));
            }
            else if (next == obeys)
            {
                Obey(received.Dequeue());
            }
            else if (next == sends)
            {
                output.Send(now, bit, toSend.Dequeue(), 8);
                sentAt = now + (long)(10 * bit);
            }
            else
            {
                toSend.Enqueue(ResetRequest);
                requestsAt = now + time.ClocksIn(RequestInterval);
            }
        }
    }

    private void Receive(int frame)
    {
        if (frame <= 0xFF)
        {
            return;
        }

        // Reset does not wait its turn, but the byte after the LED prefix may be any.
        byte code = (byte)frame;
        if (code == Reset && !(received.Count > 0 ? received.Last() == SetLeds : awaitsLeds))
        {
            Restart();
            requestsAt = Never;
            toSend.Enqueue(Acknowledge);
        }
        else if (IsScanning && received.Count < BufferSize)
        {
            received.Enqueue(code);
            SetFlow(stopped: hasSentXOff || received.Count >= BufferSize - RoomAfterXOff);
        }
    }

    private void Restart()
    {
        received.Clear();
        toSend.Clear();
        (Screen, Leds, newTime) = (new MicroScreen(Clock), 0, null);
        awaitsLeds = hasSentXOff = MouseIsEnabled = false;
    }

    private void SetFlow(bool stopped)
    {
        if (stopped != hasSentXOff)
        {
            hasSentXOff = stopped;
            toSend.Enqueue(stopped ? XOff : XOn);
        }
    }

    private void Obey(byte code)
    {
        busyUntil = now + time.ClocksIn(code == MicroScreen.Clear && !awaitsLeds ? ClearSeconds : CommandSeconds);
        switch (code)
        {
            case var _ when awaitsLeds: (Leds, awaitsLeds) = (code, false); break;
            case < Query: Screen.Take(code); break;
            case Query: toSend.Enqueue(Acknowledge); break;
            case SendTime: Send([TimePrefix, .. Clock.Digits.Select(one => one <= 9 ? (byte)(Digit | one) : InvalidTime)]); break;
            case ShowTime: Screen.ShowsClock = true; break;
            case SetLeds: awaitsLeds = true; break;
            case SetTime: newTime = []; break;
            case EnableMouse or DisableMouse: MouseIsEnabled = code == EnableMouse; break;
            case SelfTest: TestItself(); break;
            case >= Digit when newTime is not null:
                newTime.Add(code & 0xF);
                if (newTime.Count == KeyboardClock.DigitCount)
                {
                    (Clock.Digits, newTime) = ([.. newTime], null);
                }

                break;
        }

        SetFlow(stopped: hasSentXOff && received.Count > 0);
    }

    private void TestItself()
    {
        Restart();
        Send([.. HasBadRom ? [RomFailed] : Array.Empty<byte>(), HasBadRam ? RamFailed : Acknowledge]);
        sentAt = Math.Max(sentAt, now + time.ClocksIn(SelfTestSeconds));
        requestsAt = sentAt + time.ClocksIn(RequestInterval);
    }

    private void Send(byte[] codes) => Array.ForEach(codes, toSend.Enqueue);
}

using System.Text.Json;
using Hil.Models;
using Hil.Models.Boards;
using Hil.Models.Boards.PiedPiper;
using Hil.Models.Chips;
using static Hil.Tests.Models.Boards.PiedPiper.Piper;

namespace Hil.Tests.Models.Boards.PiedPiper;

/// <summary>What chapter 4 of the manual tells a programmer to do, done by the Z80 model on the board.</summary>
[TestClass]
public sealed class ManualExampleTests
{
    private const string KeyboardSetUp = @"xor a \ out (9),a \ ld a,2Ah \ out (9),a";

    private const string VideoMacros = """
        VWAIT macro \ in a,(1) \ and 20h \ jr z,$-4 \ endm
        FILL macro first,last,code \ VWAIT \ ld a,code \ out (1Ch),a \ ld a,low first \ out (4),a \ ld a,high first \ out (5),a
        ld a,low last \ out (6),a \ ld a,high last \ out (7),a \ ld a,0BBh \ out (1),a \ VWAIT \ endm
        """;

    // The BIOS's routines are not in the manual, so these poll where it uses interrupts.
    private const string DiscMacros = """
        TYPEI macro command \ local busy \ ld a,command \ out (10h),a \ ld b,20 \ djnz $
        busy: in a,(10h) \ bit 0,a \ jr nz,busy \ endm
        MOVE macro command,step \ local poll,done \ ld a,command \ out (10h),a \ ld b,20 \ djnz $ \ ld c,13h
        poll: in a,(10h) \ bit 0,a \ jr z,done \ bit 1,a \ jr z,poll \ db 0EDh,step \ jr poll
        done: \ endm
        """;

    [TestMethod]
    [DataRow(0x4C, 15_738, 62.7)]
    [DataRow(0x0C, 13_771, 54.87)]
    [DataRow(0x4D, 7_869, 31.35)]
    public void TheListedValuesGiveTheseSyncRatesAtThePins(int controlTwo, double lines, double frames)
    {
        Piper piper = new Piper(Assemble(SetUp, $@"ld a,{controlTwo} \ out (1Dh),a"), record: true).Run(0.1);
        Assert.AreEqual(lines, piper.Hertz("HSYNC"), 1);
        Assert.AreEqual(frames, piper.Hertz("VSYNC"), 0.01);
    }

    [TestMethod]
    public void TheTimerInterruptsEvery10Point24MillisecondsThroughFB08()
    {
        Piper piper = new Piper(
            Assemble(SetUp, KeyboardSetUp, """
                ld a,0D0h \ out (10h),a \ ld b,20 \ djnz $ \ in a,(10h)
                ld hl,tick \ ld (0FB08h),hl \ ld a,0FBh \ ld i,a \ im 2 \ xor a \ ld (0FFCFh),a
                ld a,(0FFE2h) \ set 5,a \ ld (0FFE2h),a \ out (18h),a \ ei \ jr $
                tick: ld hl,0FFCFh \ inc (hl) \ res 5,a \ out (18h),a \ set 5,a \ out (18h),a \ ei \ ret
                """),
            record: true).Run(0.1024);
        Assert.AreEqual("0A", piper.Hex(0xFFCF, 1));
        Assert.AreEqual(1 / 10.24e-3, piper.Hertz("TIMER"), 0.01);
    }

    [TestMethod]
    public void TheRomSwitchesOnlyWhenStatusIsRead()
    {
        Piper piper = new Piper(Assemble(SetUp, """
            ld hl,0 \ ld de,0F000h \ ld bc,200h \ ldir \ jp $+0F003h
            ld a,(0FFE0h) \ set 4,a \ out (1Dh),a \ ld hl,1000h \ ld a,(hl) \ ld (8000h),a
            in a,(18h) \ ld (hl),77h \ ld a,(hl) \ ld (8001h),a
            ld a,(0FFE0h) \ res 4,a \ out (1Dh),a \ ld a,(hl) \ ld (8002h),a
            in a,(18h) \ ld (hl),55h \ ld a,(hl) \ ld (8003h),a
            ld a,5Ch \ out (1Dh),a \ in a,(18h) \ ld a,(hl) \ ld (8004h),a
            """)).Run(0.01);
        Assert.AreEqual("3177773177", piper.Hex(0x8000, 5));
    }

    [TestMethod]
    public void ThePrinterTakesEachByteOnceItIsNoLongerBusy()
    {
        Piper piper = new Piper(Assemble(SetUp, """
            ld c,'A'
            busy: in a,(18h) \ bit 5,a \ jr nz,busy \ ld a,c \ out (0Dh),a
            ld a,(0FFE2h) \ set 3,a \ out (18h),a \ res 3,a \ out (18h),a \ inc c \ bit 2,c \ jr z,busy
            """)).Run(0.01);
        CollectionAssert.AreEqual("ABC"u8.ToArray(), piper.Glue.Printer.Received.ToArray());
    }

    [TestMethod]
    public void TheSpeakerLoopMakesOneKilohertz()
    {
        Piper piper = new Piper(
            Assemble(SetUp, """
                tone: ld a,(0FFE0h) \ set 7,a \ out (1Dh),a \ ld b,130 \ djnz $
                ld a,(0FFE0h) \ out (1Dh),a \ ld b,130 \ djnz $ \ jr tone
                """),
            record: true).Run(0.02);
        Assert.AreEqual(1000, piper.Hertz("SPK"), 10);
    }

    [TestMethod]
    public void KeysArriveWithTheCodesOfTheTable()
    {
        Piper piper = new(Assemble(KeyboardSetUp, """
            ld hl,8000h \ poll: in a,(9) \ and 0Fh \ jr z,poll \ in a,(8) \ ld (hl),a \ inc hl \ jr poll
            """));
        piper.Glue.Keyboard.Type($"\e1@qW\x01 \r/\\{IKeyboard.Break}");
        Assert.AreEqual("C0C881D89961F8E6F5DECF", piper.Run(0.5).Hex(0x8000, 11));
    }

    [TestMethod]
    public void DisablingTheScanRepeatsAHeldKey()
    {
        Piper piper = new(Assemble(KeyboardSetUp, """
            ld c,3 \ again: ld a,10h \ out (18h),a \ call pause \ ld a,90h \ out (18h),a \ call pause \ dec c \ jr nz,again
            in a,(9) \ ld (8000h),a \ in a,(8) \ ld (8001h),a \ halt
            pause: ld de,3000 \ dec de \ ld a,d \ or e \ jr nz,$-3 \ ret
            """));
        piper.Glue.Keyboard.Hold(0x21, 1);
        Assert.AreEqual("0321", piper.Run(0.2).Hex(0x8000, 2));
    }

    [TestMethod]
    public void TheScreenClearsReadsBackAndScrollsRoundItsBuffer()
    {
        Piper piper = new Piper(Assemble(SetUp, VideoMacros, """
            FILL 80h,7FFh,' ' \ FILL 1C0h,1C2h,'a' \ FILL 11Fh,11Fh,'z'+80h
            ld a,0ACh \ out (1),a \ VWAIT \ in a,(0Dh) \ ld (8000h),a
            ld a,20h \ out (2),a \ ld a,1 \ out (3),a
            """)).Run(0.01);
        Assert.AreEqual("FA", piper.Hex(0x8000, 1));
        Assert.AreEqual($"\n\naaa{new string('\n', 21)}{new string(' ', 79)}z", string.Join('\n', piper.Screen));

        // The cursor is on the last cell, which is in high intensity.
        Picture picture = piper.Glue.Display.Draw(new byte[4096]);
        Assert.AreEqual((560, 216), (picture.Width, picture.Height));
        Assert.AreEqual((7 * 9, Picture.Bright), (picture.Dots.Count(dot => dot != 0), picture.Dots[^1]));
        Assert.ThrowsExactly<InputException>(() => piper.Glue.Display.Draw(new byte[100]));
    }

    [TestMethod]
    public void TheDriveRestoresStepsSeeksWritesAndReads()
    {
        Piper piper = new Piper(
            Assemble(SetUp, DiscMacros, """
                TYPEI 0D0h \ TYPEI 0Ch \ and 0DDh \ ld (8000h),a \ TYPEI 5Ch \ in a,(11h) \ ld (8001h),a
                ld a,40 \ out (13h),a \ TYPEI 1Ch \ and 0DDh \ ld (8002h),a
                ld a,5 \ out (18h),a \ ld a,7 \ out (12h),a \ ld hl,0 \ MOVE 0AAh,0A3h \ ld (8003h),a
                ld hl,9000h \ MOVE 8Ah,0A2h \ ld (8004h),a
                ld a,6 \ out (18h),a \ TYPEI 0D0h \ and 4 \ ld (8005h),a
                """),
            disc: true).Run(1.5);
        Assert.AreEqual("040100000004", piper.Hex(0x8000, 6));
        Assert.AreEqual(piper.Hex(0, 512), piper.Hex(0x9000, 512));
        Assert.AreEqual(piper.Hex(0, 512), Convert.ToHexString(piper.Glue.Drives[0].Disc!.Read(40, 1, 7)!));
    }

    // A bit cell is 16 clocks and a pulse 4, so a line drawn once a machine cycle would be off the grid and of other widths.
    [TestMethod]
    public void ReadDataIsInTheCaptureClockByClockAndDecodesToTheTrack()
    {
        Piper piper = new(Assemble(SetUp, DiscMacros, @"TYPEI 0D0h \ TYPEI 08h \ busy: ex (sp),hl \ jr busy"), true, disc: true);
        Recording capture = piper.Run(0.32).Recording.Last(240_000);
        ulong line = capture.BoardSignals.Single(signal => signal.Name == "RDATA").Mask;
        string levels = string.Concat(capture.Pins.Select(pins => (pins & line) == 0 ? '0' : '1'));
        string[] pulses = levels.Split('1', StringSplitOptions.RemoveEmptyEntries)[1..^1];
        Assert.AreEqual("0000", pulses.Distinct().Single());

        ToolResult decoded = Tool.Pipe(
            [.. levels.Select(level => (byte)(level - '0'))],
            "decode", "floppy", "-", "--width", "8", "--rate", "4MHz", "--channel", "0", "--json").Passes();
        JsonElement sector = decoded.First("sectors");
        byte[] onDisc = piper.Glue.Drives[0].Disc!.Read(0, 0, sector.GetProperty("sector").GetInt32())!;
        Assert.AreEqual(("MFM", Convert.ToHexString(onDisc)), (decoded.Json.Text("encoding"), sector.Text("data")));
    }

    [TestMethod]
    public void CardsAnswerTheirSelectsAndInterruptInOrder()
    {
        Piper piper = new(Assemble(SetUp, """
            ld hl,8000h \ ld a,41h \ out (18h),a
            ASK macro port \ in a,(port+5) \ ld (hl),a \ inc hl \ in a,(18h) \ and 0Fh \ ld (hl),a \ inc hl \ out (port),a \ endm
            ASK 30h \ ASK 20h \ ASK 28h \ ASK 38h \ ASK 40h
            """));
        Array.ForEach(Enum.GetValues<Slot>(), slot => piper.Glue.Control[slot] = new Card(0x10 * (int)slot));
        piper.Socket.Out(0x10, 0xD0);
        Assert.AreEqual("2502050A150C350EFF0F", piper.Run(0.002).Hex(0x8000, 10));
    }

    /// <summary>Interrupts until it is written to.</summary>
    private sealed class Card(int id) : IChip
    {
        public int RegisterCount => 8;

        public bool Interrupting { get; private set; } = true;

        public string RegisterName(int register, bool write) => "";

        public Bits Read(int register) => (uint)(id + register);

        public void Write(int register, byte value) => Interrupting = false;

        public void Reset()
        {
        }

        public void Forget()
        {
        }
    }
}

namespace Hil.Models.Chips;

/// <summary>
/// The Hitachi HD46505S (HD6845S) CRT controller.
/// Pins: HSYNC, VSYNC, DISPTMG, CUDISP, RES.
/// Not modelled: the light pen; the address outputs, since a picture is drawn whole. A register changed in mid-line acts on
/// that whole line, and the cursor and display skews delay only the pins.
/// A reference predicts the cursor address. It leaves the start address unknown, since Motorola's part reads 0 there.
/// </summary>
internal sealed class Hd6845(ChipClock clock) : IChip
{
    private const int HorizontalTotal = 0, HorizontalDisplayed = 1, HSyncPosition = 2, SyncWidths = 3;
    private const int VerticalTotal = 4, VerticalAdjust = 5, VerticalDisplayed = 6, VSyncPosition = 7, Mode = 8, LastRaster = 9;
    private const int CursorStart = 10, CursorEnd = 11, StartHigh = 12, CursorHigh = 14, LightPenHigh = 16, Count = 18;

    private static readonly byte[] Widths =
        [0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0x1F, 0x7F, 0x7F, 0xF3, 0x1F, 0x7F, 0x1F, 0x3F, 0xFF, 0x3F, 0xFF];

    private readonly Bits[] registers = new Bits[Count];
    private Bits selected;
    private long tickOffset;
    private long lineStart;
    private int row;
    private int lineInRow;
    private int adjustLine = -1;
    private int vSyncLine = int.MaxValue;
    private long fieldCount;
    private bool heldInReset;

    public int RegisterCount => 2;

    public int Columns => this[HorizontalDisplayed];

    public int Rows => Math.Min(this[VerticalDisplayed], this[VerticalTotal] + 1);

    /// <summary>Rasters in a character row of the whole picture: of both fields, when video is interlaced.</summary>
    public int RastersPerRow => LinesPerRow * (InterlacesVideo ? 2 : 1);

    public int StartAddress => Word(StartHigh);

    public int CursorAddress => Word(CursorHigh);

    /// <summary>Whether the geometry and the start address are known, so that the picture can be rebuilt.</summary>
    public bool IsProgrammed => Columns > 0 && Rows > 0 && registers[StartHigh].IsKnown && registers[StartHigh + 1].IsKnown;

    public bool HSync => Column - this[HSyncPosition] is var past && !heldInReset && this[HSyncPosition] <= this[HorizontalTotal]
        && (past < 0 ? past + this[HorizontalTotal] + 1 : past) < (this[SyncWidths] & 0xF);

    public bool VSync
    {
        get
        {
            // In every second interlaced field it comes half a line late.
            bool late = Column < (this[HorizontalTotal] + 1) / 2 && IsLongField;
            return !heldInReset && vSyncLine - (late ? 1 : 0) is >= 0 and var line
                && line < ((((this[SyncWidths] >> 4) - 1) & 0xF) + 1);
        }
    }

    public bool DisplayEnable => Column - Skew(4) is >= 0 and var column && column < Columns && Skew(4) != 3
        && row < this[VerticalDisplayed] && adjustLine < 0 && !heldInReset;

    /// <summary>The RES pin, for a board that holds it.</summary>
    public bool HeldInReset
    {
        set
        {
            if (value || heldInReset)
            {
                Reset();
            }

            heldInReset = value;
        }
    }

    private bool InterlacesVideo => (this[Mode] & 3) == 3;

    private bool IsLongField => (this[Mode] & 1) != 0 && (fieldCount & 1) != 0;

    private int LinesPerRow => InterlacesVideo ? (this[LastRaster] + 2) / 2 : this[LastRaster] + 1;

    private long Ticks => clock.Ticks + tickOffset;

    private int Column
    {
        get
        {
            Advance();
            return (int)(Ticks - lineStart);
        }
    }

    /// <summary>A register as last written; unknown bits read 0.</summary>
    public int this[int register] => (int)registers[register].Value;

    public string RegisterName(int register, bool write) =>
        register == 0 ? "address"
        : selected.IsKnown ? $"R{selected.Value}"
        : "data";

    /// <summary>Whether the cursor covers this raster of its cell, blinking aside.</summary>
    public bool CursorCovers(int raster) =>
        (this[CursorStart] & 0x60) != 0x20 && Skew(6) != 3 && raster >= (this[CursorStart] & 0x1F) && raster <= this[CursorEnd];

    /// <summary>For a board that switches the character clock.</summary>
    public void ChangeClock(ChipClock other)
    {
        Advance();
        (tickOffset, clock) = (Ticks - other.Ticks, other);
    }

    public Bits Read(int register) => (register, selected.IsKnown, selected.Value) switch
    {
        (1, true, CursorHigh or CursorHigh + 1) => registers[selected.Value],
        (1, true, >= StartHigh and < Count) when !clock.Time.IsReference => registers[selected.Value],
        (1, _, _) when !clock.Time.IsReference => 0u,
        _ => Bits.UnknownByte,
    };

    public void Adopt(int register, byte observed)
    {
        if (register == 1 && selected is { IsKnown: true, Value: CursorHigh or CursorHigh + 1 })
        {
            registers[selected.Value] = observed;
        }
    }

    public void Write(int register, byte value)
    {
        if (register == 0)
        {
            selected = value & 0x1Fu;
        }
        else if (!selected.IsKnown)
        {
            Forget();
        }
        else if (selected.Value < LightPenHigh)
        {
            Advance();
            registers[selected.Value] = (uint)(value & Widths[selected.Value]);
        }
    }

    /// <summary>Clears the counters. The registers keep their values.</summary>
    public void Reset() => (lineStart, row, lineInRow, adjustLine, vSyncLine) = (Ticks, 0, 0, -1, int.MaxValue);

    public void Forget()
    {
        Array.Fill(registers, Bits.UnknownByte);
        selected = Bits.UnknownByte;
    }

    private int Word(int high) => (this[high] << 8) | this[high + 1];

    private int Skew(int bit) => (this[Mode] >> bit) & 3;

    private void Advance()
    {
        long ticks = Ticks;
        lineStart = heldInReset || clock.Time.IsReference ? ticks : lineStart;
        for (int length = this[HorizontalTotal] + 1; ticks - lineStart >= length; lineStart += length)
        {
            NextLine();
        }
    }

    private void NextLine()
    {
        vSyncLine += vSyncLine < int.MaxValue ? 1 : 0;
        if (adjustLine >= 0)
        {
            adjustLine++;
        }
        else if (++lineInRow >= LinesPerRow)
        {
            (lineInRow, adjustLine) = (0, row == this[VerticalTotal] ? 0 : -1);
            row = (row + 1) & 0x7F;
        }

        if (adjustLine >= this[VerticalAdjust] + (IsLongField ? 1 : 0))
        {
            (row, adjustLine, fieldCount) = (0, -1, fieldCount + 1);
        }

        if (row == this[VSyncPosition] && lineInRow == 0 && adjustLine <= 0)
        {
            vSyncLine = 0;
        }
    }
}

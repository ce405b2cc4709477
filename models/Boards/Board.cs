using System.Runtime.CompilerServices;
using Hil.Models.Chips;

namespace Hil.Models.Boards;

/// <summary>Everything on a board but its CPU. The simulated board and the reference are separate instances of this.</summary>
internal sealed class Board
{
    private readonly Dictionary<string, Bits> switches = [];
    private long nextUpdate;
    private CpuLines lines;
    private CpuLines? overridden;

    /// <param name="glue">Makes glue other than the one that the description names.</param>
    public Board(BoardDescription description, IEnumerable<RomImage> roms, bool isReference, Func<Board, Glue>? glue = null)
    {
        Description = description;
        Time = new BoardTime(description.Clock ?? 1e6, isReference);
        List<Part> parts = [];
        int cells = 0, ramCells = 0;
        static bool IsRam(PartDescription part) => part.Model == "ram";
        foreach (PartDescription part in description.Parts.Where(IsRam).Concat(description.Parts.Where(part => !IsRam(part))))
        {
            parts.Add(new Part(part, part.IsMemory ? cells : 0) { Chip = ChipCatalogue.Create(part.Model, ClockOf(part)) });
            cells += part.Size;
            ramCells += parts[^1].IsRam ? part.Size : 0;
        }

        Parts = parts;
        Cells = new MemoryCells(ramCells, cells);
        foreach (string name in description.Memory.Concat(description.Io).Select(mapping => mapping.When).OfType<string>())
        {
            switches[name] = 1;
        }

        Memory = new AddressSpace(description.Cpu.AddressBits, description.Memory.Select(Wire), switches);
        Io = new AddressSpace(description.Cpu.IoBits, description.Io.Select(Wire), switches);
        Glue = (glue ?? Glue.For)(this);
        ChipParts = [.. parts.Where(part => part.Chip is not null)];
        Remap();
        foreach (RomImage rom in roms)
        {
            Program(rom);
        }

        if (isReference)
        {
            Glue.Forget();
        }
    }

    public BoardDescription Description { get; }

    public BoardTime Time { get; }

    public IReadOnlyList<Part> Parts { get; }

    public Part[] ChipParts { get; private set; } = [];

    public MemoryCells Cells { get; }

    public AddressSpace Memory { get; }

    public AddressSpace Io { get; }

    public Glue Glue { get; }

    /// <summary>An 8086's LOCK, during a read of a port.</summary>
    public bool IsLocked { get; set; }

    /// <summary>The CPU inputs asserted at present. Cheap enough to ask on every cycle.</summary>
    public CpuLines Lines
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Time.Now < nextUpdate ? lines : Update();
    }

    public Part this[string id] => Parts.First(part => part.Id == id);

    public ChipClock ClockOf(PartDescription part) => new(Time, part.Clock ?? Time.CpuHertz);

    /// <summary>Unknown where nothing answers, or the reference cannot predict the answer.</summary>
    public Bits Read(Selection selection)
    {
        if (selection.Cell >= 0)
        {
            return Cells[selection.Cell];
        }

        if (selection.Part?.Chip is not { } chip)
        {
            return Bits.UnknownByte;
        }

        CatchUpBeforeAccess();
        return chip.Read(selection.Index);
    }

    public void Write(Selection selection, byte value)
    {
        if (selection.Part is { IsRam: true })
        {
            Cells[selection.Cell] = value;
        }
        else if (selection.Part?.Chip is { } chip)
        {
            CatchUpBeforeAccess();
            chip.Write(selection.Index, value);
        }
    }

    public Bits Acknowledge()
    {
        CatchUpBeforeAccess();
        return Glue.Acknowledge();
    }

    public void Reset()
    {
        Glue.Reset();
        nextUpdate = 0;
    }

    /// <summary>Turns the map entries with this <c>when</c> on, off or unknown.</summary>
    public void SetSwitch(string name, Bits on)
    {
        if (switches[name] != on)
        {
            switches[name] = on;
            Remap();
        }
    }

    /// <summary>Adds a device that has no registers and only drives one of the CPU's inputs, as a card in a slot may.</summary>
    public void Plug(string id, IChip chip, CpuLines drives)
    {
        ChipParts = [.. ChipParts, new Part(new PartDescription(id, "none") { Interrupt = drives }, 0) { Chip = chip }];
        Wake();
    }

    public void Program(RomImage rom)
    {
        Part part = this[rom.Part];
        for (int i = 0; i < rom.Bytes.Length; i++)
        {
            Cells.Program(part.FirstCell + rom.Offset + i, rom.Bytes[i]);
        }
    }

    public void Kill(Part part)
    {
        part.IsDead = true;
        Remap();
    }

    /// <summary>Makes the glue look at its chips again, after something outside the bus has changed them.</summary>
    public void Wake() => nextUpdate = 0;

    /// <summary>For a board that only stands in for a real one, whose lines these are.</summary>
    public void OverrideLines(CpuLines real) => (overridden, nextUpdate) = (real, 0);

    private MappedPart Wire(Mapping mapping) => new(mapping, this[mapping.Part]);

    private CpuLines Update()
    {
        nextUpdate = long.MaxValue;
        return lines = overridden ?? Glue.Update(out nextUpdate);
    }

    private void CatchUpBeforeAccess()
    {
        _ = Lines;
        nextUpdate = 0;
    }

    private void Remap()
    {
        Memory.Rebuild();
        Io.Rebuild();
    }
}

/// <summary>Bytes to put in a ROM part, from its byte <paramref name="Offset"/> on.</summary>
internal sealed record RomImage(string Part, int Offset, byte[] Bytes);

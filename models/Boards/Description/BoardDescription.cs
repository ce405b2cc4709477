using Hil.Models.Cpus;
using Hil.Models.Media;
using Hil.Models.Timing;

namespace Hil.Models.Boards;

/// <summary>A board file with its links set. docs/board-files.md describes each field.</summary>
internal sealed record BoardDescription(string Id, string Name, CpuType Cpu)
{
    /// <summary>Hertz; null when only the CPU is known.</summary>
    public double? Clock { get; init; }

    /// <summary>The CPU's speed grade; null if it is not known.</summary>
    public string? Grade { get; init; }

    /// <summary>
    /// Lines off the CPU that an analyser may be clipped to. They take the bits of a pin word from the top down.
    /// </summary>
    public IReadOnlyList<Signal> Signals { get; init; } = [];

    /// <summary>They add to the CPU's own, and replace those of the same id.</summary>
    public IReadOnlyList<Limit> Limits { get; init; } = [];

    public string? Glue { get; init; }

    /// <summary>What the CPU reads where nothing answers; null if the bus holds its last value.</summary>
    public byte? FloatingBus { get; init; }

    /// <summary>Seconds for which reset is held at power-on.</summary>
    public double ResetTime { get; init; } = 100e-6;

    public IReadOnlyList<PartDescription> Parts { get; init; } = [];

    /// <summary>Where entries overlap, the later one answers.</summary>
    public IReadOnlyList<Mapping> Memory { get; init; } = [];

    public IReadOnlyList<Mapping> Io { get; init; } = [];

    public IReadOnlyList<Link> Links { get; init; } = [];

    public IReadOnlyList<Supply> Supplies { get; init; } = [];

    public IReadOnlyList<SwitchRecipe> Switches { get; init; } = [];

    /// <summary>Wires between chips that the glue can break, and where each runs.</summary>
    public IReadOnlyList<(string Name, string About)> Nets { get; init; } = [];

    public IReadOnlyList<InterruptRecipe> Interrupts { get; init; } = [];

    public DiscGeometry? Disc { get; init; }

    public TestRom? TestRom { get; init; }

    public ErrorCodes Codes { get; init; } = new([], []);

    /// <summary>Where to clip an analyser, a sentence each.</summary>
    public IReadOnlyList<string> Probes { get; init; } = [];

    public IReadOnlyList<Connector> Connectors { get; init; } = [];

    public IReadOnlyList<KnownRom> KnownRoms { get; init; } = [];

    public PartDescription? FindPart(string id) => Parts.FirstOrDefault(part => part.Id == id);

    public string? LinkSetting(string name) => Links.FirstOrDefault(link => link.Name == name)?.Setting;
}

/// <param name="Model"><c>ram</c>, <c>rom</c>, a chip of the catalogue, or <c>none</c> for a part that only the glue knows.</param>
internal sealed record PartDescription(string Id, string Model)
{
    public const string DataBuffer = "data-buffer", AddressBuffer = "address-buffer", Decoder = "decoder";

    /// <summary>What a repairer calls it, such as "4816 DRAM on the 32K DRAM board".</summary>
    public string Name { get; init; } = Id;

    public IReadOnlyList<string> Designators { get; init; } = [];

    /// <summary>Bytes, for RAM and ROM.</summary>
    public int Size { get; init; }

    /// <summary>Hertz, for a chip with a clock other than the CPU's.</summary>
    public double? Clock { get; init; }

    /// <summary>The control word that its wiring needs, for a chip whose pins can face either way.</summary>
    public byte? Mode { get; init; }

    /// <summary>The CPU input that its interrupt output drives directly.</summary>
    public CpuLines Interrupt { get; init; }

    /// <summary>It works only at the CPU's own speed, as DRAM and some NMOS chips do.</summary>
    public bool IsDynamic { get; init; }

    /// <summary>For DRAM that the CPU itself must refresh.</summary>
    public RefreshNeed? Refresh { get; init; }

    /// <summary>For a buffer or decoder, the parts behind it; none for the whole board.</summary>
    public IReadOnlyList<string> Serves { get; init; } = [];

    /// <summary>For a data buffer on half of a 16-bit bus: 0 for D0-D7, 1 for D8-D15.</summary>
    public int? Lane { get; init; }

    public bool IsMemory => Model is "ram" or "rom";

    /// <summary>A buffer or decoder, which has no address and is seen only through the parts behind it.</summary>
    public bool IsPath => Model is DataBuffer or AddressBuffer or Decoder;

    public bool Reaches(string part, int lane) =>
        IsPath && (Serves.Count == 0 || Serves.Contains(part)) && (Lane ?? lane) == lane;
}

[Flags]
internal enum Access
{
    Read = 1,
    Write = 2,
    Both = Read | Write,
}

/// <summary>A range of addresses that selects a part. The part repeats through a range larger than itself.</summary>
internal sealed record Mapping(AddressRange Range, string Part)
{
    /// <summary>The first byte or register of the part that the range reaches.</summary>
    public int Offset { get; init; }

    /// <summary>Bytes or registers after which the range repeats; 0 for all that the part has.</summary>
    public int Repeat { get; init; }

    /// <summary>2 for an 8-bit part on one lane of a 16-bit bus.</summary>
    public int Stride { get; init; } = 1;

    public Access Access { get; init; } = Access.Both;

    public int Waits { get; init; }

    /// <summary>A switch, worked by the glue, that must be on.</summary>
    public string? When { get; init; }

    /// <summary>How to find the chips that serve this range, such as "bank B".</summary>
    public string? Bank { get; init; }

    /// <summary>The designator of the chip that holds each data bit, where a document gives them.</summary>
    public IReadOnlyList<string> BitChips { get; init; } = [];
}

/// <param name="Period">Seconds within which every row must be refreshed.</param>
internal sealed record RefreshNeed(int Rows, double Period);

/// <param name="Tolerance">As a share of the voltage.</param>
/// <param name="Amps">The documented load, if there is one.</param>
internal sealed record Supply(string Name, double Volts, double Tolerance, double? Amps, string Source);

/// <summary>A write, or with no value a read.</summary>
internal sealed record BusStep(bool Io, uint Address, byte? Value);

/// <summary>The accesses by which a bridge turns a switch of the memory map on and off.</summary>
internal sealed record SwitchRecipe(string Name, IReadOnlyList<BusStep> On, IReadOnlyList<BusStep> Off);

/// <summary>The accesses by which a bridge makes a chip assert one of the CPU's interrupt inputs, and let go of it.</summary>
/// <param name="From">The parts that must work for that, the source first.</param>
internal sealed record InterruptRecipe(Signal Line, IReadOnlyList<string> From, IReadOnlyList<BusStep> On,
    IReadOnlyList<BusStep> Off)
{
    /// <summary>What a Z80's acknowledge cycle then reads.</summary>
    public byte? Vector { get; init; }
}

internal sealed record Link(string Name, string About, IReadOnlyList<string> Options, string Setting);

/// <summary>A connector, or a chip whose pins are worth probing.</summary>
internal sealed record Connector(string Name, IReadOnlyList<(string Pin, string Signal)> Pins);

internal sealed record KnownRom(string Name, int Size, uint Crc32);

/// <summary>Our own ROM for a board, and the stages that it announces on the bus.</summary>
/// <param name="Disc">Our disc for it to boot, stored as the ROMs are.</param>
/// <param name="GivesErrorCodes">False for a machine with no documented codes, lest our stage numbers be taken for them.</param>
internal sealed record TestRom(string Image, string? Disc, IReadOnlyList<TestStage> Stages, bool GivesErrorCodes = true);

/// <param name="Part">What the stage tests.</param>
/// <param name="Narrows">A broader stage, of whose failure this one names the cause.</param>
internal sealed record TestStage(byte Code, string Name, string Part, byte? Narrows = null)
{
    public const double UsualPatience = 0.1;

    /// <summary>Seconds within which the ROM, however the stage goes, announces something more.</summary>
    public double Patience { get; init; } = UsualPatience;

    /// <summary>The CPU's interrupt input that it depends on.</summary>
    public Signal? Line { get; init; }
}

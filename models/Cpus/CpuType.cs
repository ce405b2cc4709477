namespace Hil.Models.Cpus;

/// <summary>What a board file and an analyser need to know of a CPU.</summary>
/// <param name="Signals">Its pins. Data lines take bits 0-15 of a pin word, address lines 16-35, the rest 36-54.</param>
/// <param name="IoBits">The width of its I/O address; 0 if it has no I/O space.</param>
/// <param name="RomAtTop">Whether it starts from the top of memory, which places a ROM image that has no range.</param>
internal sealed record CpuType(
    string Name,
    int AddressBits,
    int DataBits,
    int IoBits,
    bool RomAtTop,
    IReadOnlyList<Signal> Signals)
{
    public const int FirstAddressBit = 16;
    public const int FirstControlBit = 36;

    /// <summary>Bits from here up are free for a board's own signals.</summary>
    public const int FirstBoardBit = 55;

    public static IReadOnlyList<CpuType> All { get; } =
    [
        new("6502", AddressBits: 16, DataBits: 8, IoBits: 0, RomAtTop: true, Mos6502Pins.Signals),
        new("Z80", AddressBits: 16, DataBits: 8, IoBits: 8, RomAtTop: false, Z80Pins.Signals),
        new("8086", AddressBits: 20, DataBits: 16, IoBits: 16, RomAtTop: true, I8086Pins.Signals(16)),
        new("8088", AddressBits: 20, DataBits: 8, IoBits: 16, RomAtTop: true, I8086Pins.Signals(8)),
    ];

    public static string Names => string.Join(", ", All.Select(cpu => cpu.Name));

    public uint LastAddress => (1u << AddressBits) - 1;

    public int AddressDigits => AddressBits / 4;

    public static CpuType? Find(string name) =>
        All.FirstOrDefault(cpu => cpu.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public Signal? FindSignal(string name) => Signals.FirstOrDefault(signal =>
        signal.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
        || signal.Aliases.Contains(name, StringComparer.OrdinalIgnoreCase));
}

namespace Hil.Models.Cpus;

/// <summary>The pins of an 8086 or 8088 in maximum mode, and of its 8288 and address latches, as bits of a pin word.</summary>
internal static class I8086Pins
{
    public const int StatusBit = CpuType.FirstControlBit;
    public const int QueueBit = StatusBit + 3;

    public const ulong Status = 7UL << StatusBit;
    public const ulong Queue = 3UL << QueueBit;
    public const ulong Clock = 1UL << (StatusBit + 5);
    public const ulong Ready = Clock << 1;
    public const ulong Reset = Clock << 2;
    public const ulong HighEnable = Clock << 3;
    public const ulong Ale = Clock << 4;
    public const ulong Interrupt = Clock << 5;
    public const ulong Nmi = Clock << 6;
    public const ulong Lock = Clock << 7;
    public const ulong ReadCommand = Clock << 8;
    public const ulong WriteCommand = Clock << 9;
    public const ulong ReadPortCommand = Clock << 10;
    public const ulong WritePortCommand = Clock << 11;
    public const ulong AcknowledgeCommand = Clock << 12;

    /// <summary>Reset as an expansion slot has it: inverted.</summary>
    public const ulong SlotReset = Clock << 13;

    public const ulong Commands = ReadCommand | WriteCommand | ReadPortCommand | WritePortCommand | AcknowledgeCommand;
    public const ulong A0 = 1UL << CpuType.FirstAddressBit;

    /// <summary>A19 after T1: low when the CPU drives the bus, high when an 8087 or 8089 does.</summary>
    public const ulong S6 = A0 << 19;

    /// <summary>ADn and Dn are one signal: a capture has the CPU's multiplexed pins or the buffered bus, not both.</summary>
    public static IReadOnlyList<Signal> Signals(int dataBits) =>
    [
        .. Signal.Bus("AD", 0, dataBits, 0, "D", "DB", "DATA"),
        .. Signal.Bus("A", 0, 16, CpuType.FirstAddressBit, "AB", "ADDR"),
        .. Signal.Bus("A", 16, 4, CpuType.FirstAddressBit + 16, "AB", "ADDR").Zip(
            Signal.Bus("S", 3, 4, 0), (line, status) => line with { Aliases = [.. line.Aliases, $"{line.Name}/{status.Name}"] }),
        .. Signal.Bus("S", 0, 3, StatusBit).Select(signal => signal with { ActiveLow = true }),
        .. Signal.Bus("QS", 0, 2, QueueBit),
        .. dataBits == 16 ? [Pin("BHE", HighEnable, true, "BHE/S7")] : Array.Empty<Signal>(),
        Pin("CLK", Clock, false, "CLK5"),
        Pin("READY", Ready, false, "RDY"),

        // The two names are synonyms elsewhere, and the first listed wins a channel called RES.
        Pin("RES", SlotReset, true),
        Pin("RESET", Reset, false),
        Pin("ALE", Ale, false),
        Pin("INTR", Interrupt, false),
        Pin("NMI", Nmi, false),
        Pin("LOCK", Lock, true),
        Pin("MRDC", ReadCommand, true, "MEMR"),
        Pin("MWTC", WriteCommand, true, "AMWC", "MEMW"),
        Pin("IORC", ReadPortCommand, true, "IOR"),
        Pin("IOWC", WritePortCommand, true, "AIOWC", "IOW"),
        Pin("INTA", AcknowledgeCommand, true),
    ];

    /// <summary>A line by the name that it has behind the buffers, where the data lines carry no address.</summary>
    public static Signal Buffered(Signal line) => line.Bit < CpuType.FirstAddressBit ? line with { Name = $"D{line.Bit}" } : line;

    private static Signal Pin(string name, ulong mask, bool activeLow, params string[] aliases) =>
        new(name, System.Numerics.BitOperations.TrailingZeroCount(mask), activeLow, aliases);
}

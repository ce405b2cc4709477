using System.Device.Spi;
using Iot.Device.Mcp23xxx;

namespace Hil.Bridge.Gpio;

/// <summary>
/// The expanders as one pin word. Each is written whole, and only when it changes: one pin alone would cost five transfers.
/// </summary>
internal sealed class ExpanderBank(Wiring wiring) : IDisposable
{
    private const byte WriteFirstChip = 0x40, Configuration = 0x0A, UseAddressPins = 0x08;

    private readonly List<(Mcp23x1x Chip, LineWiring[] Lines)> chips = [];
    private readonly Dictionary<(int Chip, Register Register), ushort> written = [];

    public ulong Wired { get; } = wiring.Lines.Aggregate(0UL, (mask, line) => mask | line.Signal.Mask);

    public void Open(IPiDevices devices)
    {
        foreach (ExpanderWiring expander in wiring.Expanders)
        {
            LineWiring[] lines = [.. wiring.Lines.Where(line => line.Expander == chips.Count)];
            if (expander.ChipSelect is { } select)
            {
                // Until it is told otherwise, every MCP23S17 on a select line answers to address 0. Early ones with A2 high
                // answer to 4.
                SpiDevice spi = devices.Spi(expander.Bus, select);
                spi.Write([WriteFirstChip, Configuration, UseAddressPins]);
                spi.Write([WriteFirstChip | 8, Configuration, UseAddressPins]);
                chips.Add((new Mcp23s17(spi, expander.Address), lines));
            }
            else
            {
                chips.Add((new Mcp23017(devices.I2c(expander.Bus, expander.Address)), lines));
            }

            // SPI has no acknowledge, so only reading something back shows that a chip is there.
            chips[^1].Chip.WriteUInt16(Register.DEFVAL, 0x5AC3);
            if (chips[^1].Chip.ReadUInt16(Register.DEFVAL) != 0x5AC3)
            {
                throw new RigException(
                    $"The expander {expander.Name} does not answer. Check its supply, reset pin and address straps.");
            }
        }
    }

    public void Drive(ulong outputs, ulong levels)
    {
        Set(Register.OLAT, levels, invert: false);
        Set(Register.IODIR, outputs, invert: true);
    }

    public void PullUp(ulong lines) => Set(Register.GPPU, lines, invert: false);

    public ulong Read(ulong lines)
    {
        ulong levels = 0;
        foreach ((Mcp23x1x chip, LineWiring[] wired) in chips.Where(one => PinsOf(one.Lines, lines) != 0))
        {
            int pins = chip.ReadUInt16(Register.GPIO);
            levels = wired.Aggregate(levels, (word, line) => word | (((pins >> line.Pin) & 1) != 0 ? line.Signal.Mask : 0));
        }

        return levels & lines;
    }

    public void Dispose() => chips.ForEach(one => one.Chip.Dispose());

    private static int PinsOf(LineWiring[] wired, ulong word) =>
        wired.Sum(line => (word & line.Signal.Mask) != 0 ? 1 << line.Pin : 0);

    private void Set(Register register, ulong word, bool invert)
    {
        for (int i = 0; i < chips.Count; i++)
        {
            ushort pins = (ushort)(PinsOf(chips[i].Lines, word) ^ (invert ? 0xFFFF : 0));
            if (!written.TryGetValue((i, register), out ushort before) || before != pins)
            {
                chips[i].Chip.WriteUInt16(register, written[(i, register)] = pins);
            }
        }
    }
}

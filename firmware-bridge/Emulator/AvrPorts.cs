namespace Hil.Bridge.Emulator;

/// <summary>What the firmware has set on the AVR's ports. A port or pin is numbered as in PodPins.cs.</summary>
internal sealed class AvrPorts
{
    public const int Count = 11;

    public byte[] Outputs { get; } = new byte[Count];

    public byte[] Directions { get; } = new byte[Count];

    /// <summary>The address of a port's PIN register; DDR and PORT follow it.</summary>
    public static int AddressOf(int port) => port < 7 ? 0x20 + (3 * port) : 0x100 + (3 * (port - 7));

    public static int IndexOf(PodPort port) => (int)port >> 4;

    public static int IndexOf(PodPin pin) => (int)pin >> 4;

    public static int MaskOf(PodPin pin) => 1 << ((int)pin & 7);

    public bool Drives(PodPort port) => Directions[IndexOf(port)] != 0;

    public bool Drives(PodPin pin) => (Directions[IndexOf(pin)] & MaskOf(pin)) != 0;

    /// <summary>A pin that is not driven floats high.</summary>
    public byte Levels(PodPort port) => (byte)(Outputs[IndexOf(port)] | ~Directions[IndexOf(port)]);

    /// <param name="pulledTo">The level that the pod's resistor gives it when it is not driven.</param>
    public bool IsHigh(PodPin pin, bool pulledTo = true) => Drives(pin) ? (Outputs[IndexOf(pin)] & MaskOf(pin)) != 0 : pulledTo;
}

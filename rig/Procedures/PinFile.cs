using System.Buffers.Binary;
using Hil.Models;
using Hil.Rig.Captures;

namespace Hil.Rig.Procedures;

/// <summary>A capture file written from pin words, a channel for each signal.</summary>
internal sealed class PinFile : IDisposable
{
    private readonly CaptureWriter writer;
    private readonly Signal[] signals;
    private readonly int unitSize;
    private byte[] units = [];
    private ulong lastPins;
    private ulong lastUnit;

    public PinFile(string path, Signal[] signals, double? rate)
    {
        this.signals = signals;

        // Raw files are described by --width, which takes whole machine words.
        bool isRaw = path.EndsWith(".bin", StringComparison.OrdinalIgnoreCase)
            || path.EndsWith(".bin.gz", StringComparison.OrdinalIgnoreCase);
        unitSize = isRaw ? (signals.Length > 32 ? 8 : 4) : (signals.Length + 7) / 8;
        writer = CaptureWriter.Create(path, [.. signals.Select((signal, i) => new Channel(i, signal.Name))], unitSize, rate);
    }

    public void Write(ReadOnlySpan<ulong> pins)
    {
        int length = pins.Length * unitSize;
        units = units.Length < length + 8 ? new byte[length + 8] : units;
        for (int i = 0; i < pins.Length; i++)
        {
            BinaryPrimitives.WriteUInt64LittleEndian(units.AsSpan(i * unitSize), pins[i] == lastPins ? lastUnit : Pack(pins[i]));
        }

        writer.Write(units.AsSpan(0, length));
    }

    public void Commit() => writer.Commit();

    public void Dispose() => writer.Dispose();

    private ulong Pack(ulong pins)
    {
        ulong unit = 0;
        for (int i = 0; i < signals.Length; i++)
        {
            unit |= ((pins >> signals[i].Bit) & 1) << i;
        }

        (lastPins, lastUnit) = (pins, unit);
        return unit;
    }
}

using Hil.Rig.Captures;

namespace Hil.Tests.Support;

/// <summary>Samples that are already in memory.</summary>
internal sealed class MemoryCapture(byte[] units, int unitSize, IReadOnlyList<Channel> channels, double? rate) : Capture
{
    private readonly byte[] samples = units;
    private int position;

    public override string Name => "the capture";

    public override string Format => "memory";

    public override IReadOnlyList<Channel> Channels => channels;

    public override double? Rate => rate;

    public override int UnitSize => unitSize;

    public override int Read(Span<byte> units)
    {
        int count = Math.Min(units.Length, samples.Length - position) / unitSize;
        samples.AsSpan(position, count * unitSize).CopyTo(units);
        position += count * unitSize;
        return count;
    }

    public override void Dispose()
    {
    }
}

namespace Hil.Bridge;

/// <summary>Builds a payload of little-endian fields.</summary>
internal sealed class FieldWriter
{
    private readonly List<byte> bytes = [];

    public int Length => bytes.Count;

    public FieldWriter Add(long value, int size = 1)
    {
        for (int i = 0; i < size; i++)
        {
            bytes.Add((byte)(value >> (8 * i)));
        }

        return this;
    }

    public FieldWriter Add(ReadOnlySpan<byte> block)
    {
        bytes.AddRange(block);
        return this;
    }

    public byte[] ToArray() => [.. bytes];
}

internal sealed class FieldReader(byte[] bytes)
{
    private int at;

    public bool IsAtEnd => at == bytes.Length;

    public uint Take(int size = 1)
    {
        Span<byte> field = stackalloc byte[sizeof(uint)];
        Block(size).CopyTo(field);
        return System.Buffers.Binary.BinaryPrimitives.ReadUInt32LittleEndian(field);
    }

    public ReadOnlySpan<byte> Block(int size) => at + size <= bytes.Length
        ? bytes.AsSpan(at..(at += size))
        : throw new RigException(
            "A message between hil and the pod was too short. Reflash it with `hil bridge flash`.", PodStatus.BadRequest);

    public byte[] Rest() => Block(bytes.Length - at).ToArray();
}

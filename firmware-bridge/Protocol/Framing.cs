using Hil.Models.Media;

namespace Hil.Bridge;

/// <param name="Code">A <see cref="PodCommand"/> from the host, a <see cref="PodStatus"/> from the pod.</param>
internal sealed record Frame(byte Sequence, byte Code, byte[] Payload)
{
    public byte[] Encode()
    {
        byte[] body = [Sequence, Code, .. Payload];
        ushort crc = Crc16.Of(body);
        List<byte> wire = [(byte)Wire.FrameFlag];
        foreach (byte value in (byte[])[.. body, (byte)(crc >> 8), (byte)crc])
        {
            wire.AddRange((Wire)value is Wire.FrameFlag or Wire.FrameEscape
                ? [(byte)Wire.FrameEscape, (byte)(value ^ (int)Wire.EscapeFlip)]
                : [value]);
        }

        return [.. wire, (byte)Wire.FrameFlag];
    }
}

/// <summary>Finds frames in a stream of bytes, whatever else is in it.</summary>
internal sealed class FrameDecoder
{
    private const int Overhead = 4;

    private readonly byte[] body = new byte[(int)Wire.LongestPayload + Overhead];
    private int length;
    private int flip;

    /// <summary>Returns true when a frame ends; it is null if it was damaged.</summary>
    public bool Add(byte value, out Frame? frame)
    {
        frame = null;
        if (value == (int)Wire.FrameFlag)
        {
            int ended = length;
            (length, flip) = (0, 0);
            bool whole = ended >= Overhead && ended <= body.Length && Crc16.Of(body.AsSpan(0, ended)) == 0;
            frame = whole ? new Frame(body[0], body[1], body[2..(ended - 2)]) : null;
            return ended > 0;
        }

        if (value == (int)Wire.FrameEscape)
        {
            flip = (int)Wire.EscapeFlip;
        }
        else
        {
            body[Math.Min(length, body.Length - 1)] = (byte)(value ^ flip);
            (length, flip) = (Math.Min(length + 1, body.Length + 1), 0);
        }

        return false;
    }
}

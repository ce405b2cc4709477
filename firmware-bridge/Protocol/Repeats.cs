namespace Hil.Bridge;

/// <summary>
/// Shortens a batch. Programs loop, so a run of operations is often byte for byte one that the request already holds, and
/// an <see cref="OpBits.Again"/> of four bytes stands for it.
/// </summary>
internal sealed class Repeats
{
    private const int AgainLength = 4, MostCandidates = 12, ShortLoop = 24;

    private readonly FieldWriter packed = new();
    private readonly List<(long Bytes, int Length, int Offset)> literals = [];
    private readonly Dictionary<(long Bytes, int Length), List<int>> places = [];
    private readonly List<(long Bytes, int Length)> pending = [];

    // The literals from which everything pending has matched.
    private List<int> candidates = [];
    private int pendingLength;

    public int Length => packed.Length + AgainLength;

    /// <summary>The operations of a request, with each repeat written out.</summary>
    /// <param name="lengthOf">The length of the operation that starts with this byte.</param>
    public static byte[] Expand(byte[] request, Func<byte, int> lengthOf)
    {
        FieldWriter whole = new();
        for (FieldReader reader = new(request); !reader.IsAtEnd;)
        {
            byte op = (byte)reader.Take();
            if (op != (byte)OpBits.Again)
            {
                whole.Add(op).Add(reader.Block(lengthOf(op) - 1));
                continue;
            }

            (int offset, int length) = ((int)reader.Take(2), (int)reader.Take());
            whole.Add(new FieldReader(request[Math.Min(offset, request.Length)..]).Block(length));
        }

        return whole.ToArray();
    }

    /// <param name="bytes">One operation, its first byte lowest.</param>
    public void Add(long bytes, int length)
    {
        List<int> still = candidates.FindAll(first =>
            pendingLength + length <= byte.MaxValue
            && first + pending.Count < literals.Count
            && literals[first + pending.Count] == (bytes, length, literals[first].Offset + pendingLength));
        if (still.Count == 0)
        {
            Settle();
            still = places.TryGetValue((bytes, length), out List<int>? seen) ? [.. seen.Take(MostCandidates)] : [];
        }

        pending.Add((bytes, length));
        (candidates, pendingLength) = (still, pendingLength + length);
        if (candidates.Count == 0)
        {
            Settle();
        }
    }

    public byte[] ToArray()
    {
        Settle();
        return packed.ToArray();
    }

    private void Settle()
    {
        // A short loop is written out a few times first, so that each Again then stands for several turns of it.
        if (pendingLength > AgainLength && candidates.Count > 0
            && !(pendingLength < ShortLoop && literals[candidates[0]].Offset + pendingLength == packed.Length))
        {
            packed.Add((int)OpBits.Again).Add(literals[candidates[0]].Offset, 2).Add(pendingLength);
            pending.Clear();
        }

        foreach ((long bytes, int length) in pending)
        {
            places.TryAdd((bytes, length), []);
            places[(bytes, length)].Add(literals.Count);
            literals.Add((bytes, length, packed.Length));
            packed.Add(bytes, length);
        }

        pending.Clear();
        (candidates, pendingLength) = ([], 0);
    }
}

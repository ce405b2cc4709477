namespace Hil.Models.Boards;

/// <summary>Where an address leads, by the board file alone.</summary>
/// <param name="Index">The byte of a memory; for a chip, the distance into its range.</param>
internal readonly record struct Place(Mapping Mapping, PartDescription Part, int Index)
{
    /// <summary>The same byte or register, through whichever range.</summary>
    public bool IsSameAs(Place? other) => other is { } place && place.Part.Id == Part.Id && place.Index == Index;

    /// <param name="near">A range known to answer. One that a switch can lay over it is taken to be off.</param>
    public static Place? Of(BoardDescription board, uint address, bool io = false, Mapping? near = null)
    {
        IReadOnlyList<Mapping> map = io ? board.Io : board.Memory;
        Mapping? found = null;
        for (int i = map.Count - 1; i >= 0; i--)
        {
            if (map[i].Range.Contains(address) && (address - map[i].Range.First) % map[i].Stride == 0)
            {
                bool mayBeOff = near is not null && map[i].When is { } name && name != near.When;
                found = mayBeOff ? found ?? map[i] : map[i];
                if (!mayBeOff)
                {
                    break;
                }
            }
        }

        if (found is null)
        {
            return null;
        }

        PartDescription part = board.FindPart(found.Part)!;
        int distance = (int)(address - found.Range.First) / found.Stride;
        int period = found.Repeat > 0 ? found.Repeat : part.IsMemory ? part.Size - found.Offset : int.MaxValue;
        return new Place(found, part, found.Offset + (distance % period));
    }
}

namespace Hil.Rig;

internal static class PlainText
{
    /// <summary>Makes control characters visible, so that text from a file cannot steer the terminal. Keeps line feeds.</summary>
    public static string Escape(string text)
    {
        foreach (char c in text)
        {
            if (IsUnsafe(c))
            {
                return string.Concat(text.Select(one => IsUnsafe(one) ? $"\\x{(int)one:X2}" : one.ToString()));
            }
        }

        return text;
    }

    private static bool IsUnsafe(char c) => char.IsControl(c) && c != '\n';
}

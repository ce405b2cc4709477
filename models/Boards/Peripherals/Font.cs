namespace Hil.Models.Boards;

/// <summary>
/// Our own printable ASCII, 5 dots by 9 with two rows of descender, for machines whose character ROM is not at hand.
/// </summary>
internal static class Font
{
    public const int Width = 5, Height = 9;

    // A glyph from 20 to 7F in each word, a base-32 digit a row from the top; rows left out are blank.
    private const string Glyphs = """
        0 4444404 AAA 0AVAVA 4FKE5U4 PP248JJ CIK8LID 448 2488842 8422248 04LEL4 044V44
        00000448 000V 00000CC 11248GG EHJLPHE 4C4444E EH168GV EH161HE 26AIV22 VGU11HE 68GUHHE V124444
        EHHEHHE EHHF12C 00C00C 00C00C48 248G842 00V0V 8421248 EH12404 EHNLNGF 4AHHVHH UHHUHHU EHGGGHE
        SIHHHIS VGGUGGV VGGUGGG EHGJHHF HHHVHHH E44444E 11111HE HIKOKIH GGGGGGV HRLLHHH HPPLJJH EHHHHHE
        UHHUGGG EHHHLID UHHUKIH EHGE1HE V444444 HHHHHHE HHHAA44 HHHLLRH HHA4AHH HHA4444 V1248GV E88888E
        GG84211 E22222E 4AH 0000000V 842 00E1FHF GGUHHHU 00FGGGF 11FHHHF 00EHVGE 344E444 00FHHHF1E
        GGUHHHH 40C444E 2062222IC GGIKOKI C44444E 00QLLLL 00UHHHH 00EHHHE 00UHHHUGG 00FHHHF11 00MPGGG 00FGE1U
        44E4443 00HHHHF 00HHAA4 00HHLLA 00HA4AH 00HHHHF1E 00V248V 344O443 4444444 O44344O 008L2 VVVVVVV
        """;

    private static readonly string[] Table = Glyphs.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>One row of a glyph, bit 4 leftmost. Control codes and rows outside the glyph are blank.</summary>
    public static int Row(int code, int row) =>
        code is >= 0x20 and < 0x80 && Table[code - 0x20] is var glyph && (uint)row < glyph.Length
            ? glyph[row] - (char.IsDigit(glyph[row]) ? '0' : 'A' - 10)
            : 0;
}

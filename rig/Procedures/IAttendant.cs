namespace Hil.Rig.Procedures;

/// <summary>Whoever is at the bench, for what no bus cycle can press or hear.</summary>
internal interface IAttendant
{
    /// <summary>Asks for a key to be pressed, and does not wait.</summary>
    void Press(char key);

    /// <summary>Asks for the machine to be reset, and does not wait.</summary>
    void PressReset(string button, bool isOnKeyboard);

    /// <summary>Whether the key that was asked for has been pressed; null for no answer.</summary>
    bool? HasPressed();

    /// <summary>Null for no answer.</summary>
    bool? HearsTone();
}

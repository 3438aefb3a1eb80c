namespace DisdroNet.Signals.Audio.Detection;

/// <summary>A drop that a detector found, with the limits under which it was looking.</summary>
/// <param name="TimeS">The time of the crest, from the start of the audio.</param>
/// <param name="Amplitude">The crest of the drop's own pulse; 1 where it clipped.</param>
internal readonly record struct Impact(double TimeS, double Amplitude, double Threshold, double DeadTimeS, bool IsByOnset);

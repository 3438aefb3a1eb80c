using System.Numerics.Tensors;
using DisdroNet.Signals.Audio.Filters;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>
/// Finds drops on a sensor that rings in many modes, such as a membrane, where no two pulses are alike. Ringing only ever fades,
/// so a drop is a sudden rise of the envelope. Its amplitude is the highest crest that follows.
/// </summary>
internal sealed class OnsetDetector(Timebase timebase, Disturbances disturbances, HumRemover hum, float step)
{
    private const float AboveBackground = 10;
    private const float Rise = 1.8f;

    // The crest is looked for this long after the onset, and no other onset is.
    private const double DeadTimeS = 5e-3;
    private const int DeadCells = (int)(DeadTimeS / Envelope.CellS);

    public List<Impact> Search(Window window)
    {
        var envelope = Envelope.Of(window, timebase);
        var threshold = AboveBackground * Math.Max(envelope.Background, step / 20);
        var onsets = Onsets(envelope, threshold).Where(cell => window.IsInCore(cell * envelope.CellLength)).ToList();
        onsets.RemoveAll(cell => window.TimeAt(cell * envelope.CellLength) is var timeS && disturbances.HasTone(timeS, timeS));
        if (onsets.Count > 0)
        {
            hum.Remove(window.Raw);
        }

        return [.. onsets.Select(cell => Measure(window, envelope, cell, threshold)).Where(impact => impact.Amplitude > 2 * step)];
    }

    private static IEnumerable<int> Onsets(Envelope envelope, float threshold)
    {
        for (var cell = DeadCells; cell < envelope.Levels.Length; cell++)
        {
            if (envelope.Levels[cell] > threshold && envelope.Levels[cell] > Rise * envelope.HighestBefore(cell))
            {
                yield return cell;
                cell += DeadCells - 1;
            }
        }
    }

    private Impact Measure(Window window, Envelope envelope, int cell, float threshold)
    {
        var (from, to) = (cell * envelope.CellLength, Math.Min(window.Length, (cell + DeadCells) * envelope.CellLength));
        var crest = from + TensorPrimitives.IndexOfMaxMagnitude(window.Raw[from..to]);
        var height = Math.Abs(window.Raw[crest]);
        var isClipped = disturbances.ClipsByDrops(window.TimeAt(from), window.TimeAt(to)).Any();
        var faintest = height * threshold / envelope.Highest(cell, cell + DeadCells);
        return new Impact(window.TimeAt(crest), isClipped ? 1 : Math.Min(1, height), faintest, DeadTimeS, IsByOnset: true);
    }
}

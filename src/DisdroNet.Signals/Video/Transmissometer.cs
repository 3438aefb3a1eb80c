using DisdroNet.Core;

namespace DisdroNet.Signals.Video;

/// <summary>The laser and camera of Lane et al. (2014), sections 5.3 and 7.1: video in, extinction out.</summary>
/// <param name="pathM">2L, from the laser to the target and back to the camera.</param>
public sealed class Transmissometer(double pathM)
{
    // Below this share of the dry intensity, errors of the background outweigh the spot.
    private const double LeastTransmission = 0.02;

    // Readings this close are interpolated, which bridges an off phase of a second.
    private const double LongestBridgeSeconds = 2.6;

    /// <summary>Light is the pixel value to this power.</summary>
    public double CameraGamma { get; init; } = 1;

    /// <summary>The part of the video that shows dry weather, and gives I₀.</summary>
    public (TimeSpan From, TimeSpan Until) Dry { get; init; }

    /// <summary>I₀ from an earlier run. It takes the place of <see cref="Dry"/>.</summary>
    public double? DryIntensity { get; init; }

    /// <summary>What <see cref="Dry"/> showed. Known before the first reading is returned.</summary>
    public DryReference? Reference { get; private set; }

    /// <summary>One reading for each second, as the video is decoded.</summary>
    /// <exception cref="BadInputException">The video cannot be read, or its dry part has no usable spot.</exception>
    public IEnumerable<ExtinctionReading> Measure(VideoSource source, CancellationToken cancellation) =>
        Measure(source.ReadFrames(cancellation), source.Name);

    internal IEnumerable<ExtinctionReading> Measure(IEnumerable<Frame> frames, string name)
    {
        var readings = new SpotPhotometer(new CameraResponse(CameraGamma)).Read(frames);
        SpotReading? before = null, current = null;
        foreach (var after in (DryIntensity is null ? OnceReferenceIsKnown(readings, name) : readings).Select(WithoutFaint).Append(null))
        {
            if (current is not null)
            {
                yield return AtMiddle(before, current, after);
            }

            (before, current) = (current, after);
        }
    }

    private double I0 => DryIntensity ?? Reference!.Intensity;

    /// <summary>α = −ln(I/I₀)/2L. Section 5.3 of the paper prints it without the sign.</summary>
    private double ExtinctionOf(SpotReading reading) => -Math.Log(IntensityOf(reading) / I0) / pathM;

    /// <summary>
    /// Rain does not change the laser's colour, so Eq. 6 of its light stays in proportion to its brightness. Where that is known it is used,
    /// because compression takes several per cent from the colour of a small or faint spot.
    /// </summary>
    private double IntensityOf(SpotReading reading) => reading.Brightness * Reference?.IntensityPerBrightness ?? reading.Intensity;

    private SpotReading? WithoutFaint(SpotReading reading) =>
        reading.State == SpotState.Measured && IntensityOf(reading) < LeastTransmission * I0 ? reading with { State = SpotState.Lost } : reading;

    private IEnumerable<SpotReading> OnceReferenceIsKnown(IEnumerable<SpotReading> readings, string name)
    {
        var (from, until) = (Dry.From.TotalSeconds, Dry.Until.TotalSeconds);
        var waiting = new List<SpotReading>();
        using var rest = readings.GetEnumerator();
        while ((waiting.Count == 0 || waiting[^1].Second + 1 < until) && rest.MoveNext())
        {
            waiting.Add(rest.Current);
        }

        var dry = waiting.FindAll(reading => reading.Seconds >= from && reading.Seconds <= until);
        Reference = dry.Count > 0
            ? DryReference.Of(dry, $"in the dry part of {name}, {from} s to {until} s")
            : throw new BadInputException($"There are no frames in the dry part of {name}, {from} s to {until} s.");
        foreach (var reading in waiting)
        {
            yield return reading;
        }

        while (rest.MoveNext())
        {
            yield return rest.Current;
        }
    }

    /// <summary>The laser is on for only part of a second, so the value for its middle lies between two readings.</summary>
    private ExtinctionReading AtMiddle(SpotReading? before, SpotReading current, SpotReading? after)
    {
        var middle = current.Second + 0.5;
        var isMeasured = current.State == SpotState.Measured;
        var left = isMeasured && current.Seconds <= middle ? current : before;
        var right = isMeasured && current.Seconds > middle ? current : after;
        if (current.State != SpotState.Saturated
            && (left?.State, right?.State) == (SpotState.Measured, SpotState.Measured)
            && right!.Seconds - left!.Seconds <= LongestBridgeSeconds)
        {
            var value = double.Lerp(ExtinctionOf(left), ExtinctionOf(right), (middle - left.Seconds) / (right.Seconds - left.Seconds));
            return new ExtinctionReading(TimeSpan.FromSeconds(middle), SpotState.Measured, value);
        }

        return new ExtinctionReading(TimeSpan.FromSeconds(middle), current.State, isMeasured ? ExtinctionOf(current) : null);
    }
}

using System.Drawing;

namespace DisdroNet.Signals.Video;

/// <summary>What one frame shows where the spot is, or where it last was.</summary>
/// <param name="View">Null where that place is not in view.</param>
/// <param name="IsSeen">Whether a spot stood out there.</param>
internal sealed record Sighting(double Seconds, SpotView? View, bool IsSeen)
{
    /// <summary>The mean inside the spot, above its surround.</summary>
    public double Greenness { get; } = View?.Profile.MeanWithin(View.Spot.Diameter).Greenness ?? 0;
}

/// <summary>The part of a frame around a spot.</summary>
internal sealed record SpotView(LightImage Image, Spot Spot)
{
    private const double LeastSignalToNoise = 3;

    public RadialProfile Profile { get; } = RadialProfile.Of(Image, Spot);

    /// <summary>How many times the spot outshines the faintest that could be told from the background.</summary>
    public double Margin =>
        Profile.IsInView ? Profile.MeanWithin(Spot.Diameter).Equation6 / Math.Max(Image.Faintest, LeastSignalToNoise * Profile.GreennessNoise) : 0;
}

/// <summary>Follows the spot from frame to frame, waits where it was while the laser is off, and searches the whole view when it stays away.</summary>
internal sealed class SpotTracker(Laser laser, CameraResponse camera)
{
    private const double MostCellsPerDiameter = 10;
    private const double SmallestDiameter = 2;
    private const double SearchAfterSeconds = 0.7;
    private const double SearchSeconds = 1.1;

    // The strongest blotch of noise in a whole frame can pass for a faint spot, so the laser is first taken only if it is bright.
    private const double LeastFirstMargin = 3;

    // Just after a bright spot, only a comparable one is followed: noise must not drag the position away during an off phase.
    private const double ShareOfLastContrast = 0.3;
    private const double MemorySeconds = 1.5;

    private Spot spot = laser.Spot;
    private (double Seconds, double Contrast) lastSeen;
    private SpotSearch? search;

    /// <summary>The spot's size when it was found, in pixels.</summary>
    public double Diameter => laser.Spot.Diameter;

    /// <summary>Measures a roughly known spot in the frame that shows it best. Null where it is no spot after all.</summary>
    public static SpotTracker? Lock(Laser laser, IEnumerable<Frame> frames, CameraResponse camera)
    {
        const int passes = 5;
        var spot = laser.Spot;
        var frame = frames.MaxBy(frame => Look(frame, spot, laser.Scenery, camera).Contrast);
        for (var pass = 0; pass < passes; pass++)
        {
            var view = Look(frame, spot, laser.Scenery, camera).View;
            if (!view.Profile.IsInView)
            {
                return null;
            }

            var diameter = view.Profile.HalfMaximumDiameter(light => light.Greenness);
            if (pass == passes - 1 && (diameter is null || view.Margin < LeastFirstMargin))
            {
                return null;
            }

            spot = view.Spot with { Diameter = Math.Max(SmallestDiameter, diameter ?? 2 * spot.Diameter) };
        }

        return new SpotTracker(laser with { Spot = spot }, camera);
    }

    public Sighting Follow(Frame frame)
    {
        var (view, contrast) = Look(frame, spot, laser.Scenery, camera);
        var expected = ShareOfLastContrast * lastSeen.Contrast * Math.Exp((lastSeen.Seconds - frame.Seconds) / MemorySeconds);
        if (contrast > expected && view.Margin > 1)
        {
            (spot, lastSeen, search) = (view.Spot, (frame.Seconds, contrast), null);
            return new Sighting(frame.Seconds, view, IsSeen: true);
        }

        view = new SpotView(view.Image, spot);
        Search(frame);
        return new Sighting(frame.Seconds, view.Profile.IsInView ? view : null, IsSeen: false);
    }

    private static (SpotView View, double Contrast) Look(Frame frame, Spot last, BlobMap scenery, CameraResponse camera)
    {
        var reach = Math.Max(2 * last.Diameter, 12);
        var cellSize = (int)Math.Ceiling(last.Diameter / MostCellsPerDiameter);
        var half = (int)(reach + RadialProfile.Reach * last.Diameter) + 2 * cellSize;
        var image = new LightImage(frame, new Rectangle((int)last.X - half, (int)last.Y - half, 2 * half, 2 * half), cellSize, camera);
        var map = new BlobMap(image.Grid, image.Filtered());
        var (spot, contrast) = map.Strongest(last, reach, scenery);
        return (new SpotView(image, map.Centred(spot)), contrast);
    }

    private void Search(Frame frame)
    {
        if (frame.Seconds - lastSeen.Seconds < SearchAfterSeconds)
        {
            return;
        }

        search?.Watch(frame);
        search ??= new SpotSearch(frame, camera);
        if (search.SecondsWatched >= SearchSeconds)
        {
            (spot, search) = (search.FindAgain(laser) ?? spot, null);
        }
    }
}

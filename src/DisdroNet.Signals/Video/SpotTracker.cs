using System.Drawing;

namespace DisdroNet.Signals.Video;

/// <summary>What one frame shows where the spot is, or where it last was.</summary>
/// <param name="Profile">Null where that place is not wholly in view.</param>
/// <param name="Light">The mean green excess inside the spot.</param>
/// <param name="IsSeen">Whether a spot stood out there.</param>
internal sealed record Sighting(double Seconds, RadialProfile? Profile, double Light, bool IsSeen);

/// <summary>Follows the spot from frame to frame, waits where it was while the laser is off, and searches the whole view when it stays away.</summary>
internal sealed class SpotTracker(Laser laser, CameraResponse camera)
{
    private const double MostCellsPerDiameter = 10;
    private const double SmallestDiameter = 2;
    private const double LeastSignalToNoise = 4;
    private const double SearchAfterSeconds = 0.7;
    private const double SearchSeconds = 1.1;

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
            var (image, found, _) = Look(frame, spot, laser.Scenery, camera);
            if (RadialProfile.Of(image, found) is not { } profile)
            {
                return null;
            }

            var diameter = profile.HalfMaximumDiameter();
            if (pass == passes - 1 && (diameter is null || !StandsOut(profile, found, image)))
            {
                return null;
            }

            spot = found with { Diameter = Math.Max(SmallestDiameter, diameter ?? 2 * spot.Diameter) };
        }

        return new SpotTracker(laser with { Spot = spot }, camera);
    }

    public Sighting Follow(Frame frame)
    {
        var (image, found, contrast) = Look(frame, spot, laser.Scenery, camera);
        var expected = ShareOfLastContrast * lastSeen.Contrast * Math.Exp((lastSeen.Seconds - frame.Seconds) / MemorySeconds);
        var profile = contrast > expected ? RadialProfile.Of(image, found) : null;
        var isSeen = profile is not null && StandsOut(profile, found, image);
        if (isSeen)
        {
            (spot, lastSeen, search) = (found, (frame.Seconds, contrast), null);
        }
        else
        {
            profile = RadialProfile.Of(image, spot);
            Search(frame);
        }

        return new Sighting(frame.Seconds, profile, profile?.MeanWithin(Diameter).Mean ?? 0, isSeen);
    }

    private static bool StandsOut(RadialProfile profile, Spot spot, GreenImage image) =>
        profile.MeanWithin(spot.Diameter).Equation6 > Math.Max(image.Faintest, LeastSignalToNoise * profile.Noise);

    private static (GreenImage Image, Spot Spot, double Contrast) Look(Frame frame, Spot last, BlobMap scenery, CameraResponse camera)
    {
        var reach = Math.Max(2 * last.Diameter, 12);
        var cellSize = (int)Math.Ceiling(last.Diameter / MostCellsPerDiameter);
        var half = (int)(reach + RadialProfile.Reach * last.Diameter) + 2 * cellSize;
        var image = new GreenImage(frame, new Rectangle((int)last.X - half, (int)last.Y - half, 2 * half, 2 * half), cellSize, camera);
        var map = new BlobMap(image.Grid, image.Filtered());
        var (spot, contrast) = map.Strongest(last, reach, scenery);
        return (image, map.Centred(spot), contrast);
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

using System.Drawing;

namespace DisdroNet.Signals.Video;

/// <summary>What is known of the laser once it has been found.</summary>
/// <param name="Scenery">The view without the laser, so that nothing else green is later taken for it.</param>
internal sealed record Laser(Spot Spot, bool Blinks, BlobMap Scenery);

/// <summary>Watches whole frames for a while, and looks for the laser: a compact green patch, by preference one that blinks.</summary>
internal sealed class SpotSearch
{
    private const int MostCellsAcross = 640;
    private const double SizeStep = 1.4;

    // A steady patch is taken for the laser only where nothing blinks with this share of its contrast.
    private const double BlinkPreference = 0.2;

    private readonly CameraResponse camera;
    private readonly double startedSeconds;
    private readonly CellGrid grid;
    private readonly float[] brightest;
    private readonly float[] darkest;
    private readonly double threshold;

    public SpotSearch(Frame first, CameraResponse camera)
    {
        this.camera = camera;
        var image = WholeImage(first);
        (startedSeconds, grid, threshold) = (first.Seconds, image.Grid, 2 * image.Faintest);
        brightest = image.Filtered();
        darkest = [.. brightest];
    }

    public double SecondsWatched { get; private set; }

    public void Watch(Frame frame)
    {
        var filtered = WholeImage(frame).Filtered();
        for (var i = 0; i < filtered.Length; i++)
        {
            (brightest[i], darkest[i]) = (Math.Max(brightest[i], filtered[i]), Math.Min(darkest[i], filtered[i]));
        }

        SecondsWatched = frame.Seconds - startedSeconds;
    }

    /// <summary>The laser, with a rough position and size; null where nothing stands out.</summary>
    public Laser? Find()
    {
        var (lit, unlit) = (new BlobMap(grid, brightest), new BlobMap(grid, darkest));
        var (any, blinking) = (OfAnySize(lit, scenery: null), OfAnySize(lit, scenery: unlit));
        if (blinking.Contrast > Math.Max(threshold, BlinkPreference * any.Contrast))
        {
            return new Laser(blinking.Spot, Blinks: true, new BlobMap(grid, Without(blinking.Spot, darkest)));
        }

        return any.Contrast > threshold ? new Laser(any.Spot, Blinks: false, new BlobMap(grid, Without(any.Spot, darkest))) : null;
    }

    /// <summary>Where a laser that was lost is now; null where it is not in view.</summary>
    public Spot? FindAgain(Laser laser)
    {
        var scenery = laser.Blinks ? new BlobMap(grid, darkest) : laser.Scenery;
        var (spot, contrast) = new BlobMap(grid, brightest).Strongest(laser.Spot, double.PositiveInfinity, scenery);
        return contrast > threshold ? spot : null;
    }

    private (Spot Spot, double Contrast) OfAnySize(BlobMap map, BlobMap? scenery)
    {
        // Among equally bright patches the larger wins, so that noise and hot pixels do not.
        static double Merit((Spot Spot, double Contrast) patch) => patch.Contrast * Math.Pow(patch.Spot.Diameter, 0.25);

        (Spot Spot, double Contrast) best = default;
        for (double cells = 2; cells <= Math.Min(grid.Columns, grid.Rows) / 3.0; cells *= SizeStep)
        {
            var found = map.Strongest(new Spot(0, 0, cells * grid.CellSize), double.PositiveInfinity, scenery);
            best = Merit(found) > Merit(best) ? found : best;
        }

        return best;
    }

    private float[] Without(Spot spot, float[] values)
    {
        var reach = 2 * spot.Diameter;
        return [.. values.Select((value, i) => spot.DistanceTo(grid.XOf(i % grid.Columns), grid.YOf(i / grid.Columns)) < reach ? 0 : value)];
    }

    private LightImage WholeImage(Frame frame) => new(
        frame, new Rectangle(0, 0, frame.Width, frame.Height), (Math.Max(frame.Width, frame.Height) - 1) / MostCellsAcross + 1, camera);
}

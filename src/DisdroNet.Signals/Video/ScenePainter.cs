namespace DisdroNet.Signals.Video;

/// <summary>What a simulated camera sees at one moment. Light is on the scale of a linear pixel value.</summary>
/// <param name="Transmission">The share of the laser's light that the rain lets through.</param>
/// <param name="Power">1 with the laser on, 0 with it off.</param>
internal readonly record struct Moment(double Seconds, double Transmission, double Power)
{
    /// <summary>The daylight on the target's white squares.</summary>
    public (double Red, double Green, double Blue) Daylight { get; init; } = (50, 50, 50);

    /// <summary>Moves the spot, in pixels.</summary>
    public (double X, double Y) Shift { get; init; }
}

/// <summary>Paints a Gaussian spot that wanders over a chequered target, with the green haze of backscatter and the camera's noise.</summary>
internal sealed class ScenePainter
{
    private const double SpotLight = 180;
    private const double HazeLight = 18;
    private const double BlackSquare = 0.45;
    private const double NoiseValues = 2;
    private const int StepsPerValue = 16;

    private readonly VideoScene scene;
    private readonly Random random;
    private readonly float[] noise;
    private readonly float[] valueOfLight;
    private readonly double[] wanderPhases;
    private readonly byte[] pixels;

    public ScenePainter(VideoScene scene)
    {
        this.scene = scene;
        random = new Random(scene.Seed);
        pixels = new byte[3 * scene.Width * scene.Height];
        wanderPhases = [.. Enumerable.Range(0, 4).Select(_ => Math.Tau * random.NextDouble())];

        // Each frame reads its noise from another place in one table, which is far quicker than drawing it anew.
        noise = [.. Enumerable.Range(0, 2 * pixels.Length).Select(_ => (float)MathNet.Numerics.Distributions.Normal.Sample(random, 0, NoiseValues))];
        valueOfLight =
            [.. Enumerable.Range(0, 255 * StepsPerValue + 1).Select(step => (float)(255 * Math.Pow(step / 255.0 / StepsPerValue, 1 / scene.CameraGamma)))];
    }

    /// <summary>The frame is valid until the next is painted.</summary>
    public Frame Paint(Moment moment)
    {
        var across = Bell(scene.Width, 0.53 * scene.Width + Wander(moment.Seconds, 0) + moment.Shift.X);
        var down = Bell(scene.Height, 0.47 * scene.Height + Wander(moment.Seconds, 2) + moment.Shift.Y);
        var (red, green, blue) = moment.Daylight;
        var haze = HazeLight * Math.Max(0, 1 - moment.Transmission);
        var grain = noise.AsSpan(random.Next(pixels.Length), pixels.Length);
        var square = Math.Max(1, scene.Height / 6);
        for (int y = 0, at = 0; y < scene.Height; y++)
        {
            var spot = SpotLight * moment.Power * moment.Transmission * down[y];
            for (var x = 0; x < scene.Width; x++, at += 3)
            {
                var shade = (x / square + y / square) % 2 == 0 ? BlackSquare : 1;
                pixels[at] = Value(shade * red, grain[at]);
                pixels[at + 1] = Value(shade * green + haze + spot * across[x], grain[at + 1]);
                pixels[at + 2] = Value(shade * blue, grain[at + 2]);
            }
        }

        return new Frame(moment.Seconds, scene.Width, scene.Height, pixels);
    }

    private byte Value(double light, float grain)
    {
        var step = light * StepsPerValue + 0.5;
        return step >= valueOfLight.Length ? byte.MaxValue : (byte)Math.Clamp((int)(valueOfLight[(int)step] + grain + 0.5f), 0, 255);
    }

    private double Wander(double seconds, int phase) =>
        scene.WanderPx * (0.75 * Math.Sin(seconds / (4.3 + phase) + wanderPhases[phase]) + 0.25 * Math.Sin(1.3 * seconds + wanderPhases[phase + 1]));

    private double[] Bell(int length, double centre) =>
        [.. Enumerable.Range(0, length).Select(i => Math.Pow(2, -Math.Pow(2 * (i + 0.5 - centre) / scene.SpotDiameterPx, 2)))];
}

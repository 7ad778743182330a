# docs/deploying.md lists the secrets and the variable that this needs.
name: Test and release

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with: { persist-credentials: false }
      - uses: actions/setup-node@53b83947a5a98c8d113130e565377fae1a50d02f # v6.3.0
        with: { node-version: 24 }
      - name: Install the tools that check the deployment files
        run: |
          "$CONDA/bin/conda" create --yes --prefix "$RUNNER_TEMP/tools" --override-channels \
            --channel conda-forge kustomize actionlint docker-compose
          echo "$RUNNER_TEMP/tools/bin" >> "$GITHUB_PATH"
      - run: .ci/run
      - run: npm run test:long
      - run: npm run test:topologies

  image:
    needs: test
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    permissions:
      contents: read
      packages: write
    outputs:
      reference: ${{ steps.push.outputs.reference }}
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with: { persist-credentials: false }
      # The bundle hides its dependencies from a scan of the image, so they are read from the lockfile.
      - name: Scan the dependencies
        run: npm audit --package-lock-only --omit=dev --audit-level=high
      - name: Build the image, and see that it starts
        run: |
          docker build --file infra/Dockerfile --tag countersign:candidate .
          docker run --rm --read-only countersign:candidate --version
      - name: Scan the image
        uses: anchore/scan-action@e1165082ffb1fe366ebaf02d8526e7c4989ea9d2 # v7.4.0
        with:
          image: countersign:candidate
          fail-build: true
          severity-cutoff: high
          only-fixed: true
          output-format: table
      - name: Push it
        id: push
        if: github.event_name == 'push'
        env:
          REGISTRY_TOKEN: ${{ github.token }}
        run: |
          tag="ghcr.io/${GITHUB_REPOSITORY,,}:$GITHUB_SHA"
          docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<< "$REGISTRY_TOKEN"
          docker tag countersign:candidate "$tag"
          docker push "$tag"
          echo "reference=$(docker inspect --format '{{index .RepoDigests 0}}' "$tag")" >> "$GITHUB_OUTPUT"

  staging:
    if: github.event_name == 'push'
    needs: image
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    environment: staging
    concurrency: staging
    env:
      IMAGE: ${{ needs.image.outputs.reference }}
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with: { persist-credentials: false }
      - name: Deploy
        env:
          CLUSTER_ACCESS: ${{ secrets.KUBECONFIG }}
          KUBECONFIG: ${{ runner.temp }}/kubeconfig
        run: |
          (umask 077 && echo "$CLUSTER_ACCESS" > "$KUBECONFIG")
          k8s/render.sh staging "$IMAGE" > staging.yaml
          k8s/deploy.sh countersign-staging staging.yaml

  production:
    needs: [image, staging]
    runs-on: ubuntu-24.04
    timeout-minutes: 360
    environment: production
    concurrency: production
    permissions:
      contents: read
      packages: read
    env:
      IMAGE: ${{ needs.image.outputs.reference }}
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with: { persist-credentials: false }
      - uses: actions/setup-node@53b83947a5a98c8d113130e565377fae1a50d02f # v6.3.0
        with: { node-version: 24, package-manager-cache: false }
      # From the scanned image, so that no package is installed beside production's credentials.
      - name: Get the command
        env:
          REGISTRY_TOKEN: ${{ github.token }}
        run: |
          docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<< "$REGISTRY_TOKEN"
          docker cp "$(docker create "$IMAGE"):/app" app
      - name: Deploy, once it is approved
        env:
          CLUSTER_ACCESS: ${{ secrets.KUBECONFIG }}
          KUBECONFIG: ${{ runner.temp }}/kubeconfig
          COUNTERSIGN_URL: ${{ vars.COUNTERSIGN_URL }}
          COUNTERSIGN_TOKEN: ${{ secrets.COUNTERSIGN_TOKEN }}
        run: |
          (umask 077 && echo "$CLUSTER_ACCESS" > "$KUBECONFIG")
          k8s/render.sh prod "$IMAGE" > prod.yaml
          # It exits with 1 when there are differences.
          kubectl diff --server-side --force-conflicts --filename prod.yaml \
            --selector 'app.kubernetes.io/name notin (countersign-migrate)' > changes.diff || [ $? -eq 1 ]
          node app/dist/countersign.js run --action deploy.release --title "Release $GITHUB_SHA" \
            --resource service/countersign --preview changes.diff --pin prod.yaml --pin k8s/deploy.sh \
            --receipt receipt.json -- k8s/deploy.sh countersign prod.yaml
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7
        if: always()
        with: { name: receipt, path: receipt.json, if-no-files-found: ignore }
